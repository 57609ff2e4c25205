"""SoupBinTCP's packets."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple, Self

from jpvenue.protocols.binary import Catalog, Message

LOGIN, DATA, CLIENT_HEARTBEAT, LOGOUT, DEBUG = b"LURO+"
ACCEPTED, REJECTED, SEQUENCED, SERVER_HEARTBEAT, END_OF_SESSION = b"AJSHZ"
NOT_AUTHORIZED, NO_SUCH_SESSION = b"A", b"S"

_CLIENT_SIZES = {LOGIN: 47, CLIENT_HEARTBEAT: 1, LOGOUT: 1}
_SEQUENCED_HEADS = [(size + 1).to_bytes(2) + b"S" for size in range(128)]


def packet(kind: int, payload: bytes = b"") -> bytes:
    return (len(payload) + 1).to_bytes(2) + bytes([kind]) + payload


def sequenced(messages: Iterable[bytes]) -> bytes:
    return b"".join([_SEQUENCED_HEADS[len(message)] + message for message in messages])


def epoch_of(day: date) -> int:
    """A session lasts a trading day, and its name is this number: 2026122100."""
    return int(f"{day:%Y%m%d}00")


class Login(NamedTuple):
    user: str
    password: str
    session: str = ""  # the current one
    sequence: int = 0  # from now

    def encode(self) -> bytes:
        text = f"{self.user:6}{self.password:10}{self.session:>10}{self.sequence:20}"
        return packet(LOGIN, text.encode("latin-1"))

    @classmethod
    def decode(cls, payload: bytes) -> Self:
        text = payload.decode("latin-1")
        user, password, session = (part.strip(" ") for part in (text[:6], text[6:16], text[16:26]))
        number = payload[26:].strip(b" ") or b"0"
        if not number.isdigit():
            raise ValueError("the login's sequence number is not a number")
        return cls(user, password, session, int(number))


class Accepted(NamedTuple):
    session: str
    sequence: int

    def encode(self) -> bytes:
        return packet(ACCEPTED, f"{self.session:>10}{self.sequence:20}".encode())

    @classmethod
    def decode(cls, payload: bytes) -> Self:
        return cls(payload[:10].decode().strip(), int(payload[10:]))


class Received(NamedTuple):
    """The data messages at the front of the input, and what ended the run of them."""

    messages: list[bytes]
    control: tuple[int, bytes] | None
    rest: bytes
    objection: str | None = None


def split(data: bytes, catalog: Catalog[Message]) -> Received:
    """A bad packet is refused on its first bytes, without waiting for the length that it claims."""
    messages: list[bytes] = []
    start, total, sizes = 0, len(data), catalog.sizes
    while total - start >= 2:
        size = data[start] << 8 | data[start + 1]
        end = start + 2 + size
        if (
            size > 1
            and end <= total
            and data[start + 2] == DATA
            and sizes.get(data[start + 3]) == size - 1
        ):
            messages.append(data[start + 3 : end])
            start = end
            continue
        if objection := _objection(size, data[start + 2 : start + 4], catalog):
            return Received(messages, None, b"", objection)
        if end <= total:
            return Received(messages, (data[start + 2], data[start + 3 : end]), data[end:])
        break
    return Received(messages, None, data[start:])


def _objection(size: int, head: bytes, catalog: Catalog[Message]) -> str | None:
    if size == 0:
        return "a packet has no type"
    if not head or head[0] == DEBUG:
        return None
    if head[0] == DATA:
        if size == 1:
            return "a data packet is empty"
        return catalog.objection(head[1:], size - 1) if head[1:] else None
    if head[0] not in _CLIENT_SIZES:
        return f"unknown packet type {chr(head[0])!a}"
    right = _CLIENT_SIZES[head[0]]
    return None if size == right else f"packet {chr(head[0])} has {size} bytes, not {right}"
