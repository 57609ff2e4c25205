"""Splits a logged message into fields, however garbled it is, and hides its passwords."""

import re
from functools import cache

from jpvenue.logs.standard import standard
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.masking import SECRET_TAGS

SOH = codec.SOH.encode()
TEXT = b"58"
SECRETS = frozenset(tag.encode() for tag in SECRET_TAGS)
SECRET_TAG = b"(?:%b)=" % b"|".join(sorted(SECRETS))
_ANY_SECRET = re.compile(SECRET_TAG)
# Where a separator was lost, a secret's tag runs on from the value before it. A tag of three or
# four digits that only ends in 96 is no secret.
_RUN_ON_SECRET = re.compile(rb"(?s)((?:(?!96)|(?<!\W[1-9])(?<!\W[1-9]\d))%b).*" % SECRET_TAG)
_NEXT_FIELD = re.compile(rb"\x01(?=\d+=|\Z)|\Z")
_INNER_HEAD = re.compile(rb"8=FIX[\w.]{1,9}\x019=")
_TRAILER = re.compile(rb"\x0110=\d*")
_DEEPEST = 4


@cache
def length_tags() -> dict[bytes, bytes]:
    """By the tag of each data field."""
    return {data.encode(): length.encode() for data, length in standard().lengths.items()}


@cache
def free_tags() -> frozenset[bytes]:
    """Those whose value may hold a separator."""
    return frozenset([TEXT, *SECRETS, *length_tags()])


def tag_of(field: bytes) -> bytes:
    return field.partition(b"=")[0].lstrip(b"0")


def split(data: bytes) -> list[bytes]:
    """Each field as `tag=value`. A data field is whole, and so is a message quoted in a Text."""
    fields: list[bytes] = []
    free, start, last_trailer = free_tags(), 0, data.rfind(b"\x0110=")
    while start < len(data):
        end = data.find(SOH, start)
        field = data[start:end] if end >= 0 else data[start:]
        if tag_of(field) in free and b"=" in field:
            length = stated_length(fields[-1], tag_of(field)) if fields else None
            value = data.index(b"=", start) + 1
            field = data[start : _end_of_value(data, value, length, last_trailer)]
        fields.append(field)
        start += len(field) + 1
    return fields


def stated_length(previous: bytes, tag: bytes) -> int | None:
    """What the field before a data field says of its length."""
    length_tag, _, length = previous.partition(b"=")
    is_given = length_tag == length_tags().get(tag) and length.isdigit() and len(length) < 10
    return int(length) if is_given else None


def _end_of_value(data: bytes, start: int, length: int | None, last_trailer: int) -> int:
    if length is not None and data[start + length : start + length + 1] == SOH:
        return start + length
    end = _next_field(data, start)
    quotes = _INNER_HEAD.search(data, start, end + len(b"\x019=")) is not None
    inner = _TRAILER.search(data, end) if quotes and end <= last_trailer else None
    if inner and inner.start() < last_trailer:
        return _next_field(data, inner.end())
    is_cut = length is not None and start + length >= len(data) and (quotes or last_trailer < end)
    return len(data) - data.endswith(SOH) if is_cut else end


def _next_field(data: bytes, start: int) -> int:
    found = _NEXT_FIELD.search(data, start)
    return found.start() if found else len(data)


def has_secret(data: bytes) -> bool:
    return _ANY_SECRET.search(data) is not None


def count_secrets(data: bytes) -> int:
    return len(_ANY_SECRET.findall(data))


def masked(data: bytes, depth: int = 0) -> bytes:
    if not has_secret(data):
        return data
    fields = (masked_field(field, depth) for field in split(data))
    return SOH.join(fields) + SOH * data.endswith(SOH)


def masked_field(field: bytes, depth: int = 0) -> bytes:
    tag, equals, value = field.partition(b"=")
    if not tag.isdigit():
        return masked_text(field)
    if equals and tag.lstrip(b"0") in SECRETS:
        return tag + b"=***"
    holds_fields = SOH in value and depth < _DEEPEST
    return tag + equals + (masked(value, depth + 1) if holds_fields else masked_text(value))


def masked_text(text: bytes) -> bytes:
    """Nothing tells where a password ends here, so all that follows it is hidden."""
    return _RUN_ON_SECRET.sub(rb"\1***", text)
