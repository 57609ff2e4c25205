"""Finds FIX messages in text from elsewhere, and accounts for all else that looks like FIX."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from jpvenue.logs import splitting
from jpvenue.logs.fields import readable
from jpvenue.logs.fix_content import FixContent
from jpvenue.logs.foreign.fragments import headless, looks_like_fix
from jpvenue.logs.foreign.framing import Frame, frame, reaches_the_end
from jpvenue.logs.foreign.lines import TIME, Line, Lines
from jpvenue.logs.foreign.separators import next_head
from jpvenue.logs.foreign.wrapping import Joined, joined

# What a line break may leave of a head at the end of a line.
_BROKEN_HEAD = re.compile(rb"8(?:=(?:F(?:I(?:X.{0,32})?)?)?)?=?\s{0,8}\Z")
_LONGEST_BROKEN_HEAD = 48
_MOST_RUNS = 100
_CUT_SHORT = "it has no CheckSum (10): it may be cut short"


class Found(NamedTuple):
    line: int  # the first, if it runs over several
    prefix: str  # what stood before it on the line: as a rule, a time
    content: FixContent
    problems: list[str]
    is_whole: bool


class Unread(NamedTuple):
    """It looks like FIX, but where its fields begin cannot be told, so none of it may be shown."""

    line: int


def messages_in(source: Iterable[bytes]) -> Iterator[Found | Unread]:
    return _Reader(Lines(source)).read()


class _Reader:
    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        # After a message that broke off, any text may be the rest of its password.
        self._follows_a_break = False

    def read(self) -> Iterator[Found | Unread]:
        while (line := self._lines.take()) is not None:
            position = 0
            while message := self._next_message(line, position):
                start, whole = message
                before = line.text[position:start]
                is_fix = looks_like_fix(before)
                if is_fix:
                    yield self._fragment(line.number, before)
                is_safe = not self._follows_a_break or TIME.match(before) is not None
                is_shown = is_safe and not (position or is_fix)
                first = line
                for _ in range(whole.further):
                    line = self._lines.take() or line
                yield _found(first.number, line.number, before if is_shown else b"", whole)
                self._follows_a_break = whole.frame.envelope is None
                position = whole.frame.end
            if looks_like_fix(rest := line.text[position:]):
                yield self._fragment(line.number, rest)

    def _next_message(self, line: Line, position: int) -> tuple[int, Joined] | None:
        head = next_head(line.text, position)
        while head and not head.separator:
            head = next_head(line.text, head.end)
        if head is None:
            tail = max(position, len(line.text) - _LONGEST_BROKEN_HEAD)
            broken = _BROKEN_HEAD.search(line.text, tail)
            whole = broken and joined(line, broken.start(), self._lines)
            return (broken.start(), whole) if broken and whole else None
        alone = Joined(frame(line.text, head), 0)
        if self._may_go_on(alone.frame) and reaches_the_end(line.text, head):
            whole = joined(line, head.start, self._lines)
            if (
                whole
                and whole.further
                and (whole.frame.has_right_length or not alone.frame.envelope)
            ):
                return head.start, whole
        return head.start, alone

    def _may_go_on(self, alone: Frame) -> bool:
        """One that has a CheckSum goes on only if the next line has more of its fields."""
        if alone.envelope is None or not alone.may_go_on:
            return alone.may_go_on
        following = next(self._lines.ahead(), None)
        return following is not None and b"=" in following.text.partition(b"8=FIX")[0]

    def _fragment(self, number: int, text: bytes) -> Found | Unread:
        is_safe = not self._follows_a_break or text.startswith(b"35=")
        data = headless(text) if is_safe else None
        self._follows_a_break = data is None or splitting.has_secret(data)
        if data is None:
            return Unread(number)
        return Found(number, "", FixContent(data), ["it does not begin with 8=FIX"], False)


def _found(first: int, last: int, before: bytes, whole: Joined) -> Found:
    envelope = whole.frame.envelope
    problems = envelope.problems if envelope else [_CUT_SHORT]
    is_in_doubt = envelope is not None and whole.is_in_doubt and envelope.shortfall != 0
    if is_in_doubt:
        problems.append(
            f"lines {first} to {last} were joined but do not add up: it may be cut short"
        )
    prefix = readable(splitting.masked_text(before)).strip(" :\t\ufeff")
    content = FixContent(whole.frame.data)
    return Found(first, prefix, content, problems, envelope is not None and not is_in_doubt)


def listed(numbers: Iterable[int]) -> str:
    """Line numbers in rising order, as `line 3` or `lines 3, 7-9`."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number <= runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    words = [str(first) if first == last else f"{first}-{last}" for first, last in runs]
    if len(runs) > _MOST_RUNS:
        more = sum(last - first + 1 for first, last in runs[_MOST_RUNS:])
        words[_MOST_RUNS:] = [f"and {more:,} more"]
    return f"{'line' if runs[0][0] == runs[-1][1] else 'lines'} {', '.join(words)}"
