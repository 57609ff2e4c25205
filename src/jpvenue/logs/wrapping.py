"""Joins a message that runs over several lines."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate, islice, pairwise
from typing import NamedTuple

from jpvenue.logs.framing import MOST_INNER_MESSAGES, Frame, frame, has_free_field, stated_length
from jpvenue.logs.lines import Line, Lines
from jpvenue.logs.separators import BEGIN_STRING, Separator, next_head, separator_of
from jpvenue.logs.splitting import SECRET_TAG, SOH, free_tags, has_secret, tag_of

_BEGIN_STRING = re.compile(BEGIN_STRING)
_FIELD = re.compile(rb"\d{1,9}=")
_REST_OF_A_TAG = re.compile(rb"(?!8=FIX)\d*=")
_ENDS_IN_A_SECRETS_TAG = re.compile(SECRET_TAG + rb"\Z")
_TIME = re.compile(
    rb"[\[(]?(?:\d{4}[-/]?\d\d[-/]?\d\d[-T ]|[A-Z][a-z]{2} +\d+ )?\d\d:\d\d:\d\d\S* "
)
_HEAD_SIZE = 48  # enough to hold a BeginString, a separator and a BodyLength
_SLACK = 2048
_LONGEST = 16 << 20


class Joined(NamedTuple):
    frame: Frame  # its `end` is in the last line
    further: int  # how many lines it takes after its first
    is_in_doubt: bool = False  # its length does not show that the lines belong together


class _Part(NamedTuple):
    text: bytes
    offset: int  # in its line


_Trim = Callable[[Line], _Part]


class _Passage(NamedTuple):
    """A message's first line, and those that could belong to it, trimmed in one way."""

    parts: list[_Part]
    separator: Separator
    is_listed: bool  # one field to a line


def joined(line: Line, start: int, lines: Lines) -> Joined | None:
    """The message that begins at `start`, with as many of the next lines as belong to it."""
    first = _Part(line.text[start:].rstrip(), start)
    passage = _passage(first, partial(_stripped, line.text[:start], line.margin), lines)
    plain = passage and _framed(passage.parts, _joints(passage))
    if plain and plain.frame.is_right:
        return plain
    # What looked like a margin, or like spaces at a line's end, may be the message's own.
    for margin in dict.fromkeys((line.margin, line.margin[:4], line.margin[:2], b"")):
        exact = _passage(_Part(line.text[start:], start), partial(_exact, margin), lines)
        if exact and (right := next((e for e in _verbatim(exact) if e.frame.is_right), None)):
            return right
    if passage is None or plain is None:
        return None
    return _likeliest(passage, [plain, *_respaced(passage, plain)])


def _passage(first: _Part, trim: _Trim, lines: Lines) -> _Passage | None:
    parts, following = [first], map(trim, lines.ahead())
    parts += islice(following, 1)
    is_listed = bool(
        _BEGIN_STRING.fullmatch(first.text) and parts[1:] and _FIELD.match(parts[1].text)
    )
    while not (head := next_head(text := _opening(parts, is_listed), 0)) or head.start:
        may_be_one = b"8FIX".startswith(text.replace(b"=", b"")[:4])
        has_room = max(len(text), len(parts)) <= _HEAD_SIZE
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
    return _Passage(parts, separator_of(head.separator), is_listed)


def _opening(parts: list[_Part], is_listed: bool) -> bytes:
    """Before the separator is known, a line's last `=` is taken as soft if a head comes of it."""
    texts = [part.text for part in parts]
    if is_listed:
        return SOH.join([*texts, b""])
    soft = b"".join(text.removesuffix(b"=") for text in texts[:-1]) + texts[-1]
    head = next_head(soft, 0)
    return soft if head and not head.start else b"".join(texts)


def _stripped(prefix: bytes, margin: bytes, line: Line) -> _Part:
    """Without what the first line has before it too, and without spaces at either end."""
    text = line.text.removeprefix(
        prefix if prefix and line.text.startswith(prefix) else margin.rstrip()
    )
    text = (
        text.lstrip(b"> \t") if text.lstrip().startswith(b"> ") or text == b">" else text.lstrip()
    )
    return _Part(text.rstrip(), len(line.text) - len(text))


def _exact(margin: bytes, line: Line) -> _Part:
    text = line.text.removeprefix(margin)
    return _Part(text, len(line.text) - len(text))


def _verbatim(passage: _Passage) -> Iterator[Joined]:
    """The line breaks too may be the message's own, in a Text or a data field."""
    parts, joints = passage.parts, _joints(passage)
    if (found := _framed(parts, joints)) is None:
        return
    yield found
    if has_free_field(found.frame.data):
        fixed = [_splits_a_secrets_tag(*pair) for pair in pairwise(parts)]
        for own in (b"", b"\n", b"\r\n", b"\r"):
            mixed = [j if is_fixed else own for j, is_fixed in zip(joints, fixed, strict=True)]
            yield from filter(None, [_framed(parts, mixed)])


def _splits_a_secrets_tag(part: _Part, following: _Part) -> bool:
    """Sums can match by chance, and that must not turn 554 into another tag."""
    rest = _REST_OF_A_TAG.match(following.text)
    tail = part.text.removesuffix(b"=")[-4:]
    return rest is not None and tail[-1:].isdigit() and has_secret(tail + rest[0])


def _respaced(passage: _Passage, plain: Joined) -> Iterator[Joined]:
    """A mail program drops the space at which it breaks a line."""
    parts, separator, _ = passage
    lost = plain.frame.envelope.shortfall if plain.frame.envelope else None
    if lost and 0 < lost <= plain.further:
        yield from _with_spaces(parts[: plain.further + 1], _joints(passage), separator, lost)
    if separator.text == b" " and (found := _framed(parts, _at_words(parts, separator))):
        yield found


def _likeliest(passage: _Passage, tried: list[Joined]) -> Joined | None:
    for each in sorted(tried, key=lambda each: not each.frame.is_right):
        is_logged = _TIME.match(passage.parts[each.further].text) is not None
        if each.frame.is_right or (each.frame.has_right_length and not is_logged):
            return each
    found = _framed(passage.parts[: _likely_length(*passage)], _joints(passage))
    return found and found._replace(is_in_doubt=not passage.is_listed)


def _joints(passage: _Passage) -> list[bytes | None]:
    """What stood where each line ends. None for a soft break, whose `=` is dropped."""
    parts, separator, is_listed = passage
    if is_listed:
        return [SOH if _FIELD.match(part.text) else b"\n" * bool(part.text) for part in parts[1:]]
    joints: list[bytes | None] = []
    tail = b""
    for part, following in pairwise(parts):
        tail = (tail + part.text[-_HEAD_SIZE:])[-_HEAD_SIZE:]
        is_soft = part.text.endswith(b"=") and not _is_a_fields_own(tail, following.text, separator)
        joints.append(None if is_soft else b"")
        tail = tail[:-1] if is_soft else tail
    return joints


def _is_a_fields_own(tail: bytes, following: bytes, separator: Separator) -> bool:
    """Of the `=` that ends a line."""
    tag = separator.in_a_tag.search(tail)
    ends_in_a_tag = (tag and tag[1]) or tail == b"8=" or _ENDS_IN_A_SECRETS_TAG.search(tail)
    return bool(ends_in_a_tag) and not _REST_OF_A_TAG.match(following)


def _is_in_a_tag(part: _Part, following: _Part, separator: Separator) -> bool:
    tag = separator.in_a_tag.search(part.text[-_HEAD_SIZE:])
    return bool(tag and not tag[2] and _REST_OF_A_TAG.match(following.text))


def _at_words(parts: list[_Part], separator: Separator) -> list[bytes | None]:
    return [b" " * bool(b.text and not _is_in_a_tag(a, b, separator)) for a, b in pairwise(parts)]


def _with_spaces(
    parts: list[_Part], joints: list[bytes | None], separator: Separator, lost: int
) -> Iterator[Joined]:
    """Likeliest in a Text, and after a short line: only a full one is cut in mid-word."""
    text, odds = b"", {}
    for at, (part, following) in enumerate(pairwise(parts)):
        text = separator.boundary.split(text + part.text)[-1][:_HEAD_SIZE] if part.text else text
        if part.text and joints[at] == b"" and not _is_in_a_tag(part, following, separator):
            is_free = tag_of(text) in free_tags()
            odds[at] = (not is_free, part.text.endswith(b"-"), len(part.text) + part.offset)
    spaced = set(sorted(odds, key=odds.__getitem__)[:lost])
    if found := _framed(parts, [b" " if at in spaced else j for at, j in enumerate(joints)]):
        yield found


def _likely_length(parts: list[_Part], separator: Separator, is_listed: bool) -> int:
    """How many lines go on from the first, to judge by their looks alone."""
    count, tail = 1, parts[0].text[-_HEAD_SIZE:]
    for at, part in enumerate(parts[1:], 2):
        if not part.text:
            continue
        text = tail + part.text
        marks = (*separator.boundary.finditer(text), *separator.trailer.finditer(text))
        has_a_field = any(_FIELD.search(text, m.start()) and m.end() + 4 > len(tail) for m in marks)
        if is_listed:
            has_a_field = _FIELD.match(part.text) is not None
        if not has_a_field or _TIME.match(part.text) or _begins_another(part.text, separator):
            break
        count, tail = at, text[-_HEAD_SIZE:]
    return count


def _begins_another(text: bytes, separator: Separator) -> bool:
    before, found, _ = text.partition(b"8=FIX")
    return bool(found) and b"10=" not in before and not separator.boundary.search(before)


def _framed(parts: list[_Part], joints: list[bytes | None]) -> Joined | None:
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
