"""FIX's envelope: finding whole messages, splitting their fields, and wrapping a body."""

import re
import time
import zlib
from dataclasses import dataclass, field
from functools import lru_cache

from jpvenue.core.units import SECOND, Instant

SOH = "\x01"
BEGIN_STRING = "FIX.4.2"
SESSION_TYPES = frozenset("012345A")

_MILLISECONDS = [f".{count:03d}" for count in range(1000)]
_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[!-~]{1,8}\x019=([0-9]{1,10})\x01")
_LONGEST_HEAD = 27
_TAIL = re.compile(rb"\x0110=[0-9]{3}\x01")
_TAIL_SIZE = 7
# Password, NewPassword, and RawData, which older engines use for one.
SECRET_TAGS = ("554", "925", "96")
# To the next tag, since RawData may hold SOH. A missing separator before 554 must not expose it.
_SECRET = re.compile(rb"(554=|(?<![0-9])0*(?:925|96)=)(?:[^\x01]|\x01(?![0-9]+=|\Z))*")
# Each of these gives the length of the next field, which may hold any byte.
LENGTH_TAGS = frozenset(["90", "93", "95", "212", "445", *map(str, range(348, 365, 2))])


@dataclass
class Frames:
    messages: list[bytes] = field(default_factory=list)
    garbled: list[bytes] = field(default_factory=list)
    rest: bytes = b""
    oversized: int = 0  # the size that the next message claims, if that is over the limit


def split(data: bytes, limit: int) -> Frames:
    """As FIX prescribes, a garbled message is skipped up to the next that begins."""
    frames, start = Frames(), 0
    while start < len(data):
        if head := _HEAD.match(data, start):
            end = head.end() + int(head[1]) + _TAIL_SIZE
            if end - start > limit:
                frames.oversized = end - start
                break
            if end > len(data):
                break
            if _TAIL.match(data, end - _TAIL_SIZE - 1):
                frames.messages.append(data[start:end])
                start = end
                continue
        elif len(data) - start < _LONGEST_HEAD and _START.startswith(data[start : start + 5]):
            break
        following = _next_start(data, start + 1)
        frames.garbled.append(data[start:following])
        start = following
    frames.rest = data[start:]
    return frames


def _next_start(data: bytes, start: int) -> int:
    if (found := data.find(_START, start)) >= 0:
        return found
    last_few = range(max(start, len(data) - len(_START)), len(data))
    return next((at for at in last_few if _START.startswith(data[at:])), len(data))


def pairs(text: str) -> list[tuple[str, str]]:
    """Tags and values in order, with a data field kept whole. One character is one byte."""
    found: list[tuple[str, str]] = []
    start, length = 0, -1
    while start < len(text):
        end = text.find(SOH, start)
        end = len(text) if end < 0 else end
        tag, _, value = text[start:end].partition("=")
        data_end = start + len(tag) + 1 + length
        if length > len(value) and text[data_end : data_end + 1] == SOH:
            value, end = text[data_end - length : data_end], data_end
        is_length = tag in LENGTH_TAGS and value.isascii() and value.isdigit() and len(value) < 9
        length = int(value) if is_length else -1
        found.append((tag, value))
        start = end + 1
    return found


def fields(text: str) -> dict[str, str]:
    if text.isascii():
        parts = text.replace("=", SOH).split(SOH)
        if len(parts) == 2 * text.count(SOH) + 1:  # no value holds `=`: by far the usual case
            quick = dict(zip(parts[::2], parts[1::2]))  # noqa: B905
            if LENGTH_TAGS.isdisjoint(quick):
                return quick
    return dict(pairs(text.encode("utf-8", "surrogateescape").decode("latin-1")))


def checksum(data: bytes) -> int:
    # Adler-32's low half is one more than the sum of the bytes, until that passes 65,520.
    if len(data) <= 256 or (len(data) <= 512 and data.isascii()):
        return (zlib.adler32(data) - 1) & 0xFF
    return sum(data) & 0xFF


def has_right_checksum(message: bytes) -> bool:
    return b"%03d" % checksum(message[:-_TAIL_SIZE]) == message[-4:-1]


def wrap(content: str, begin_string: str = BEGIN_STRING) -> bytes:
    """`content` runs from tag 35 to the separator before tag 10."""
    data = f"8={begin_string}\x019={len(content)}\x01{content}".encode("latin-1")
    return b"%b10=%03d\x01" % (data, checksum(data))


def masked(data: bytes) -> bytes:
    if b"554=" not in data and b"925=" not in data and b"96=" not in data:
        return data
    return _SECRET.sub(rb"\1***", data)


def timestamp(moment: Instant) -> str:
    second, nanoseconds = divmod(moment, SECOND)
    return _second_text(second) + _MILLISECONDS[nanoseconds // 1_000_000]


@lru_cache(maxsize=4)
def _second_text(second: int) -> str:
    return time.strftime("%Y%m%d-%H:%M:%S", time.gmtime(second))
