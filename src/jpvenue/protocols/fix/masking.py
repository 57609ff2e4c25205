"""Keeps passwords out of logs and replies."""

import re

from jpvenue.protocols.text import printable

# Password and NewPassword, in clear or encrypted; and RawData, which older engines use for one.
SECRET_TAGS = ("554", "925", "1402", "1404", "96")
_MARKS = [f"{tag}=".encode() for tag in SECRET_TAGS]
# To the next tag, since RawData may hold SOH. A missing separator before 554 must not expose it.
_SECRET = re.compile(
    rb"(554=|(?<![0-9])0*(?:%b))(?:[^\x01]|\x01(?![0-9]+=|\Z))*" % b"|".join(_MARKS)
)
_LONGEST_QUOTE = 200


def masked(data: bytes) -> bytes:
    for mark in _MARKS:
        if data.find(mark) >= 0:
            return _SECRET.sub(rb"\1***", data)
    return data


def masked_fragment(data: bytes) -> bytes:
    """A piece that starts in mid-field could start in mid-password, so that field is left off."""
    start = 0 if data.startswith(b"8=") else data.find(b"\x01") + 1 or len(data)
    return masked(data[start:])


def quotable(value: str) -> str:
    """For a log or a reply. With the wrong separator, a value runs on into the password."""
    return printable(masked(value.encode("latin-1", "replace")).decode("latin-1"))[:_LONGEST_QUOTE]
