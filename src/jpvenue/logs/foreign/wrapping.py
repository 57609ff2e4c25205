"""Joins a message that runs over several lines."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from jpvenue.logs.foreign.framing import Frame, frame, has_free_field
from jpvenue.logs.foreign.joints import at_words, plain_joints, splits_a_secrets_tag, with_spaces
from jpvenue.logs.foreign.lines import TIME, Line, Lines
from jpvenue.logs.foreign.passages import (
    FIELD,
    HEAD_SIZE,
    Part,
    Passage,
    as_written,
    passage_of,
    stripped,
)
from jpvenue.logs.foreign.separators import Separator, next_head
from jpvenue.logs.splitting import count_secrets

_TYPE = re.compile(rb"(?<![1-9])35=|(?<=01)35=")


class Joined(NamedTuple):
    frame: Frame  # its `end` is in the last line
    further: int  # how many lines it takes after its first
    is_in_doubt: bool = False  # its length does not show that the lines belong together


def joined(line: Line, start: int, lines: Lines) -> Joined | None:
    """The message that begins at `start`, with as many of the next lines as belong to it."""
    first = Part(line.text[start:].rstrip(), start)
    passage = passage_of(first, partial(stripped, line.text[:start], line.margin), lines)
    plain = passage and _framed(passage.parts, plain_joints(passage))
    if plain and plain.frame.is_right:
        return plain
    # What looked like a margin, or like spaces at a line's end, may be the message's own.
    secrets = count_secrets(plain.frame.data) if plain else 0  # a reading must not lose one
    for margin in dict.fromkeys((line.margin, line.margin[:4], line.margin[:2], b"")):
        exact = passage_of(Part(line.text[start:], start), partial(as_written, margin), lines)
        for each in _verbatim(exact) if exact else ():
            if each.frame.is_right and count_secrets(each.frame.data) >= secrets:
                return each
    if passage is None or plain is None:
        return None
    right = next((each for each in _respaced(passage, plain) if each.frame.is_right), None)
    return right or _likeliest(passage, plain)


def _verbatim(passage: Passage) -> Iterator[Joined]:
    """The line breaks too may be the message's own, in a Text or a data field."""
    parts = passage.parts
    if (found := _framed(parts, plain_joints(passage))) is None:
        return
    yield found
    neighbours = pairwise(part for part in parts if part.text)
    if has_free_field(found.frame.data) and not any(splits_a_secrets_tag(*p) for p in neighbours):
        for own in (b"", b"\n", b"\r\n", b"\r"):
            yield from filter(None, [_framed(parts, [own] * len(parts))])


def _respaced(passage: Passage, plain: Joined) -> Iterator[Joined]:
    """A mail program drops the space at which it breaks a line."""
    parts, separator, _ = passage
    lost = plain.frame.envelope.shortfall if plain.frame.envelope else None
    if lost and 0 < lost <= plain.further:
        within = passage._replace(parts=parts[: plain.further + 1])
        yield from filter(None, [_framed(within.parts, with_spaces(within, lost))])
    if separator.text == b" " and (found := _framed(parts, at_words(parts, separator))):
        yield found


def _likeliest(passage: Passage, plain: Joined) -> Joined | None:
    def taken(needs_tags: bool) -> Joined | None:
        return _framed(passage.parts[: _likely_length(passage, needs_tags)], plain_joints(passage))

    if passage.is_listed:
        return taken(needs_tags=True)
    if plain.frame.has_right_length and not TIME.match(passage.parts[plain.further].text):
        return plain
    # A line with no tag in it belongs only if it is in a long Text, and a CheckSum follows.
    found = taken(needs_tags=False)
    if not (found and found.frame.envelope and has_free_field(found.frame.data)):
        found = taken(needs_tags=True)
    return found and found._replace(is_in_doubt=True)


def _likely_length(passage: Passage, needs_tags: bool) -> int:
    """How many lines go on from the first, to judge by their looks alone."""
    parts, separator, is_listed = passage
    count, tail = 1, parts[0].text[-HEAD_SIZE:]
    types = len(_TYPE.findall(parts[0].text)) - parts[0].text.count(b"8=FIX")
    for at, (text, _) in enumerate(parts[1:], 2):
        if not text:
            continue
        has_fields = FIELD.match(text) if is_listed else _has_fields(tail, text, separator)
        types += len(_TYPE.findall(text)) - text.count(b"8=FIX")  # above 0, one lacks its head
        is_another = types > 0 or TIME.match(text) or _begins_another(text, separator)
        if is_another or (needs_tags and not has_fields):
            break
        count, tail = at, (tail + text)[-HEAD_SIZE:]
    return count


def _has_fields(tail: bytes, line: bytes, separator: Separator) -> bool:
    """A line break may have split the tag. Prose too may have one tag after a space."""
    text = tail + line
    start = max(0, len(tail) - len(separator.text) - len(b"10=00"))
    needed = 2 if separator.text.isspace() else 1
    tags = [each for each in separator.boundary.finditer(text) if each.end() + 4 > len(tail)]
    return len(tags) >= needed or separator.trailer.search(text, start) is not None


def _begins_another(text: bytes, separator: Separator) -> bool:
    before, found, _ = text.partition(b"8=FIX")
    return bool(found) and b"10=" not in before and not separator.boundary.search(before)


def _framed(parts: list[Part], joints: list[bytes | None]) -> Joined | None:
    texts = [
        part.text[:-1] if joint is None else part.text + joint
        for part, joint in zip(parts, [*joints[: len(parts) - 1], b""], strict=True)
    ]
    text = b"".join(texts)
    head = next_head(text, 0)
    if head is None or head.start or not head.separator:
        return None
    found, ends = frame(text, head), list(accumulate(map(len, texts)))
    last = bisect_left(ends, found.end)
    end = parts[last].offset + found.end - (ends[last] - len(texts[last]))
    return Joined(found._replace(end=end), last)
