"""FIX on the wire: finding whole messages, splitting their fields, and joining them again."""

import re
import zlib
from collections.abc import Iterable
from dataclasses import dataclass

from msgspec import Struct

SOH = "\x01"
# Values by tag. One character stands for one byte.
Fields = dict[str, str]

_START = b"8=FIX"
_HEAD = re.compile(rb"8=FIX[!-~]{1,8}\x019=([0-9]{1,10})\x01(?=35=)")
_LONGEST_HEAD = 30
_TAIL = re.compile(rb"\x0110=[0-9]{3}\x01")
_TAIL_SIZE = 7
_CHECKSUMS = [b"10=%03d\x01" % value for value in range(256)]
_CLIENT_IDS = re.compile(r"\x01[14]1=([ -~]+)")
_ORDER_IDS = re.compile(rb"\x0137=([^\x01]+)\x0111=([^\x01]+)")
_TYPE = re.compile(rb"(?:^|\x01)35=([^\x01]*)")
# Each of these gives the length of the next field, which may hold any byte.
LENGTH_TAGS = frozenset(map(str, (90, 93, 95, 212, *range(348, 365, 2), 445, 618, 621, 1401, 1403)))
DATA_TAGS = LENGTH_TAGS | {"89" if tag == "93" else str(int(tag) + 1) for tag in LENGTH_TAGS}


class Frames(Struct):
    messages: list[bytes]
    garbled: list[bytes]
    rest: bytes = b""
    oversized: int = 0  # the size that the next message claims, if that is over the limit


def split(data: bytes, limit: int) -> Frames:
    """As FIX prescribes, a garbled message is skipped up to the next that begins."""
    frames, start = Frames([], []), 0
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


def plain_fields(text: str) -> Fields | None:
    """Several times quicker than `pairs`. None if a tag comes twice or a value holds `=`."""
    parts = text.replace("=", SOH).split(SOH)
    in_turn = iter(parts)
    found = dict(zip(in_turn, in_turn))  # noqa: B905
    return found if len(parts) == 2 * len(found) + 1 and len(found) == text.count(SOH) else None


def fields(text: str) -> Fields:
    quick = plain_fields(text)
    return quick if quick is not None and LENGTH_TAGS.isdisjoint(quick) else dict(pairs(text))


def type_of(message: bytes) -> str | None:
    return found[1].decode("latin-1") if (found := _TYPE.search(message)) else None


def has_field(message: bytes, tag: int, value: str) -> bool:
    return f"{SOH}{tag}={value}{SOH}".encode() in message


def value_of(message: bytes, tag: int) -> str | None:
    """The first that the tag has, without parsing the rest."""
    _, found, rest = message.partition(b"\x01%d=" % tag)
    return rest.partition(b"\x01")[0].decode("latin-1") if found else None


def order_ids(report: bytes) -> tuple[str, str] | None:
    """The OrderID and ClOrdID of one of the venue's own reports."""
    found = _ORDER_IDS.search(report)
    return (found[1].decode(), found[2].decode()) if found else None


def client_ids(data: bytes) -> list[str]:
    """Each ClOrdID and OrigClOrdID in a run of messages."""
    return _CLIENT_IDS.findall(data.decode("latin-1"))


def encode(tagged: Iterable[tuple[object, object]]) -> str:
    """A field whose value is None or empty is left out."""
    return "".join([f"{tag}={value}{SOH}" for tag, value in tagged if value not in (None, "")])


def checksum(data: bytes) -> int:
    # Adler-32's low half is one more than the sum of the bytes, until that passes 65,520.
    if len(data) <= 256 or (len(data) <= 512 and data.isascii()):
        return (zlib.adler32(data) - 1) & 0xFF
    return sum([zlib.adler32(data[at : at + 256]) - 1 for at in range(0, len(data), 256)]) & 0xFF


def has_right_checksum(message: bytes) -> bool:
    return _CHECKSUMS[checksum(message[:-_TAIL_SIZE])] == message[-_TAIL_SIZE:]


def with_wrong_checksum(message: bytes) -> bytes:
    return message[:-_TAIL_SIZE] + _CHECKSUMS[checksum(message[:-_TAIL_SIZE]) ^ 1]


def wrap(content: str, begin_string: str) -> bytes:
    """`content` runs from tag 35 to the separator before tag 10."""
    data = f"8={begin_string}\x019={len(content)}\x01{content}".encode("latin-1")
    return data + _CHECKSUMS[checksum(data)]


@dataclass(frozen=True)
class Envelope:
    """The header and trailer of all that one party sends to another."""

    begin_string: str
    sender: str
    target: str

    def frame(self, kind: str, number: int, sent_at: str, body: str) -> bytes:
        """`body` may begin with further header fields."""
        return wrap(
            f"35={kind}\x0134={number}\x0149={self.sender}\x0152={sent_at}\x01"
            f"56={self.target}\x01{body}",
            self.begin_string,
        )


def unframe(message: bytes) -> tuple[str, str, str, str]:
    """The BeginString, type, SendingTime and body of a message that an `Envelope` made."""
    begin_string, _, kind, _, _, sent_at, _, rest = message.decode("latin-1").split(SOH, 7)
    return begin_string[2:], kind[3:], sent_at[3:], rest[:-_TAIL_SIZE]


def as_utf8(text: str) -> str:
    """A field holds one character for each byte that is sent."""
    return text.encode().decode("latin-1")
