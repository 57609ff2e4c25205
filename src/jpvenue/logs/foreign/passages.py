"""The lines that could belong to a message, without the margin that a mail or a log gave them."""

import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from jpvenue.logs.foreign.framing import MOST_INNER_MESSAGES, stated_length
from jpvenue.logs.foreign.lines import Line, Lines
from jpvenue.logs.foreign.separators import BEGIN_STRING, Separator, next_head, separator_of
from jpvenue.logs.splitting import SOH

_BEGIN_STRING = re.compile(BEGIN_STRING)
FIELD = re.compile(rb"\d{1,9}=")
HEAD_SIZE = 48  # enough to hold a BeginString, a separator and a BodyLength
_SLACK = 2048
_LONGEST = 16 << 20


class Part(NamedTuple):
    text: bytes
    offset: int  # in its line


class Passage(NamedTuple):
    """A message's first line, and those that could belong to it, trimmed in one way."""

    parts: list[Part]
    separator: Separator
    is_listed: bool  # one field to a line


def passage_of(first: Part, trim: Callable[[Line], Part], lines: Lines) -> Passage | None:
    parts, following = [first], map(trim, lines.ahead())
    parts += islice(following, 1)
    is_listed = bool(
        _BEGIN_STRING.fullmatch(first.text) and parts[1:] and FIELD.match(parts[1].text)
    )
    while not (head := next_head(text := _opening(parts, is_listed), 0)) or head.start:
        may_be_one = b"8FIX".startswith(text.replace(b"=", b"")[:4])
        has_room = max(len(text), len(parts)) <= HEAD_SIZE
        if not (may_be_one and has_room and (part := next(following, None))):
            return None
        parts.append(part)
    if not head.separator:
        return None
    # The lines looked at are bounded, so that time stays linear.
    room = min((stated_length(text, head) or 0) * (len(head.separator) + 2) + _SLACK, _LONGEST)
    heads = 0
    while room > 0 and heads < MOST_INNER_MESSAGES and (part := next(following, None)):
        parts.append(part)
        room -= len(part.text) + 1
        heads += part.text.count(b"8=FIX")
    return Passage(parts, separator_of(head.separator), is_listed)


def _opening(parts: list[Part], is_listed: bool) -> bytes:
    """Before the separator is known, a line's last `=` is taken as soft if a head comes of it."""
    texts = [part.text for part in parts]
    if is_listed:
        return SOH.join([*texts, b""])
    soft = b"".join(text.removesuffix(b"=") for text in texts[:-1]) + texts[-1]
    head = next_head(soft, 0)
    return soft if head and not head.start else b"".join(texts)


def stripped(prefix: bytes, margin: bytes, line: Line) -> Part:
    """Without what the first line has before it too, and without spaces at either end."""
    is_repeated = prefix[-1:].isspace() and line.text.startswith(prefix)
    text = line.text.removeprefix(prefix if is_repeated else margin.rstrip())
    text = (
        text.lstrip(b"> \t") if text.lstrip().startswith(b"> ") or text == b">" else text.lstrip()
    )
    return Part(text.rstrip(), len(line.text) - len(text))


def as_written(margin: bytes, line: Line) -> Part:
    text = line.text.removeprefix(margin)
    return Part(text, len(line.text) - len(text))
