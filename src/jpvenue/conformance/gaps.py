"""The gaps that a client was shown in the venue's sequence numbers."""

from dataclasses import dataclass, field

from sortedcontainers import SortedSet

from jpvenue.conformance.transcript import Entry, Line, Transcript
from jpvenue.protocols.fix import admin


@dataclass
class Gap:
    """On one connection. It may have begun before `first`, with messages that were in doubt."""

    first: int
    line: Line
    behind: list[Entry] = field(default_factory=list)  # written past it; the first one showed it
    filled_by: Entry | None = None


def gaps_in(transcript: Transcript) -> list[Gap]:
    gaps: list[Gap] = []
    missing: SortedSet[int] = SortedSet()
    latest: Entry | None = None
    for line in transcript.lines:
        gap: Gap | None = None
        for message in (entry for entry in line.entries if entry.is_out()):
            if message.is_replay:
                following = message.whole("36") or message.number + 1
                missing -= set(missing.irange(message.number, following - 1))
                if gap is not None and not missing:
                    gap.filled_by, gap = message, None
                continue
            if latest is None or latest.epoch != message.epoch:
                missing.clear()
            elif message.number > latest.number + 1:
                if line.is_open and message.kind != admin.LOGON:
                    missing.add(latest.number + 1)
                else:  # the operator may have set the number to the client's own
                    missing.clear()
            latest = message
            if message.is_lost:
                missing.add(message.number)
            elif missing and message.sent is not None:
                if gap is None:
                    gaps.append(gap := Gap(missing[0], line))
                gap.behind.append(message)
    return gaps
