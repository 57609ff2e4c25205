"""The gaps that a client was shown in the venue's sequence numbers."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sortedcontainers import SortedSet

from jpvenue.conformance.entries import Entry, Line
from jpvenue.protocols import notes


@dataclass
class Gap:
    """On one connection. It may have begun before `first`, with messages that were in doubt."""

    first: int
    last: int
    line: Line
    behind: list[Entry] = field(default_factory=list)  # written past it; the first one showed it
    filled_by: Entry | None = None


def gaps_in(lines: Iterable[Line]) -> list[Gap]:
    gaps: list[Gap] = []
    missing: SortedSet[int] = SortedSet()
    following = (0, 0)  # the epoch and number that the venue's next message should have
    for line in lines:
        gap: Gap | None = None
        for entry in line.entries:
            if entry.is_note(notes.SKIPPED):
                missing.add(number := int(entry.text.removeprefix(notes.SKIPPED)))
                following = (entry.epoch, number + 1)
            elif entry.is_out() and entry.is_replay:
                last = (entry.whole("36") or entry.number + 1) - 1
                missing -= set(missing.irange(entry.number, last))
                if gap is not None and not missing:
                    gap.filled_by, gap = entry, None
            elif entry.is_out():
                if (entry.epoch, entry.number) != following:  # they were reset, or set by hand
                    missing.clear()
                following = (entry.epoch, entry.number + 1)
                if entry.is_lost:
                    missing.add(entry.number)
                elif missing and entry.sent is not None:
                    if gap is None:
                        gaps.append(gap := Gap(missing[0], missing[-1], line))
                    gap.behind.append(entry)
    return gaps
