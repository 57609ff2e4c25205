"""Turns a copied message back into the bytes that were sent.

A copy can often be read in several ways. Its BodyLength and CheckSum tell which is right.
"""

import html
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from urllib.parse import unquote_to_bytes

from jpvenue.logs.foreign.envelope import Envelope, envelope_of
from jpvenue.logs.foreign.separators import Separator
from jpvenue.logs.splitting import SECRETS, SOH, TEXT, free_tags, length_tags, tag_of

_BACKSLASHED = re.compile(
    rb"((?:\\u[0-9a-fA-F]{4})+)|\\x([0-9a-fA-F]{2})|\\([0-3][0-7]{2})|\\([\\\"'/nrt])"
)
_CONTROLS = {b"n": b"\n", b"r": b"\r", b"t": b"\t"}
_NO_BREAK_SPACE = "\u00a0".encode()  # a web page or an HTML mail puts it for a space
_INNER_CHECKSUM = re.compile(rb"10=\d{3}")
# Each further field that a Text may take in is one more chance in 256 of a false match.
_MOST_TAGS_IN_A_TEXT = 6
_MOST_FREE_FIELDS = 16


def restored(text: bytes, separator: Separator) -> tuple[bytes, Envelope]:
    """If no reading adds up: the first that has the right length, or else the plainest."""
    tried = []
    for data in _readings(_fields(text, separator), separator):
        if (envelope := envelope_of(data)).is_right:
            return data, envelope
        tried.append((data, envelope))
    return min(tried, key=lambda each: each[1].shortfall != 0)


def plainly(text: bytes, separator: Separator) -> bytes:
    """For part of a message, which has nothing to check a reading by."""
    text = text.rstrip().removesuffix(separator.text.rstrip())
    return _plainest(_fields(text, separator), separator)


def _fields(text: bytes, separator: Separator) -> list[bytes]:
    fields = separator.boundary.split(text)
    if b'"' not in text:
        return fields
    return [f[1:].removesuffix(b'"').replace(b'""', b'"') if f[:1] == b'"' else f for f in fields]


def _readings(copied: list[bytes], separator: Separator) -> Iterator[bytes]:
    mark = separator.text
    for fields in _spellings(copied):
        yield _plainest(fields, separator)
        if mark != SOH and not free_tags().isdisjoint(map(tag_of, fields)):
            yield _joined(fields)
            yield _joined([f if tag_of(f) == TEXT else f.replace(mark, SOH) for f in fields])
            yield from _with_tags_in_a_value(fields, mark)


def _plainest(fields: list[bytes], separator: Separator) -> bytes:
    """Only before a tag is a separator certain: `|` is also part of some Shift-JIS characters."""
    mark = separator.text
    if separator.is_spaced:  # the fields may have been lined up in columns
        fields = [field.rstrip(b" \t") for field in fields]
    data = _joined(fields)
    if mark == SOH or mark not in data:
        return data
    is_unmistakable = len(mark.strip()) > 1
    return _joined(
        [
            field.replace(mark, SOH, -1 if is_unmistakable else 1)
            if _INNER_CHECKSUM.match(field) or (is_unmistakable and tag_of(field) in length_tags())
            else field
            for field in fields
        ]
    )


def _joined(fields: list[bytes]) -> bytes:
    return SOH.join(fields) + SOH


def _with_tags_in_a_value(fields: list[bytes], mark: bytes) -> Iterator[bytes]:
    """In `58=see|44=0`, the separator may be the Text's own. Each one so read moves both sums."""
    envelope = envelope_of(_joined(fields))
    if not envelope.stated_checksum.isdigit():
        return
    free = [at for at, field in enumerate(fields) if tag_of(field) in free_tags()]
    free.sort(key=lambda at: tag_of(fields[at]) not in SECRETS)
    for at in free[:_MOST_FREE_FIELDS]:
        is_long = b"8=FIX" in fields[at] or tag_of(fields[at]) in length_tags()
        for taken in range(
            1, min(len(fields) - at - 1, 256 if is_long else _MOST_TAGS_IN_A_TEXT + 1)
        ):
            checksum = (envelope.checksum + taken * (sum(mark) - 1)) % 256
            fits = envelope.shortfall == taken * (len(mark) - 1)
            if fits and checksum == int(envelope.stated_checksum):
                end = at + taken + 1
                yield _joined([*fields[:at], mark.join(fields[at:end]), *fields[end:]])


def _spellings(fields: list[bytes]) -> Iterator[list[bytes]]:
    """As they are, and with the escapes of each kind of file undone."""
    whole = b"".join(fields)
    yield from _encodings(fields)
    for sign, undo in _ESCAPES.items():
        if sign in whole:
            yield from _encodings([undo(field) for field in fields])


def _encodings(fields: list[bytes]) -> Iterator[list[bytes]]:
    """Copying through a terminal or an editor turns Shift-JIS into UTF-8, or the reverse."""
    yield fields
    if not all(map(bytes.isascii, fields)):
        for shown, sent in (("utf-8", "cp932"), ("cp932", "utf-8")):
            with suppress(UnicodeError):
                yield [field.decode(shown).encode(sent) for field in fields]


def _unescaped(found: re.Match[bytes]) -> bytes:
    units, hexadecimal, octal, letter = found.groups()
    if units:
        return (
            bytes.fromhex(units.decode().replace("\\u", "")).decode("utf-16-be", "replace").encode()
        )
    if letter:
        return _CONTROLS.get(letter, letter)
    return bytes([int(hexadecimal, 16) if hexadecimal else int(octal, 8)])


def _without_entities(field: bytes) -> bytes:
    with suppress(ValueError):
        return html.unescape(field.decode()).encode()
    return field


_ESCAPES: dict[bytes, Callable[[bytes], bytes]] = {
    b"\\": lambda field: _BACKSLASHED.sub(_unescaped, field),
    b'""': lambda field: field.replace(b'""', b'"'),
    b"&": _without_entities,
    b"%": unquote_to_bytes,
    _NO_BREAK_SPACE: lambda field: field.replace(_NO_BREAK_SPACE, b" "),
    rb"\u00a0": lambda field: _BACKSLASHED.sub(_unescaped, field.replace(rb"\u00a0", b" ")),
}
