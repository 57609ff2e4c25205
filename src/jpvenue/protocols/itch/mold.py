"""MoldUDP64's packets."""

import struct
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

HEARTBEAT, END_OF_SESSION = 0, 0xFFFF
HEADER = struct.Struct(">10sQH")
_LARGEST_PACKET = 1400  # inside an Ethernet frame


class Packet(NamedTuple):
    """A request is a packet with a count and no messages."""

    session: bytes
    sequence: int
    size: int
    messages: tuple[bytes, ...] = ()

    def encode(self) -> bytes:
        blocks = (len(message).to_bytes(2) + message for message in self.messages)
        return HEADER.pack(self.session, self.sequence, self.size) + b"".join(blocks)

    @classmethod
    def decode(cls, data: bytes) -> Self:
        messages, start = [], HEADER.size
        while start < len(data):
            end = start + 2 + int.from_bytes(data[start : start + 2])
            messages.append(data[start + 2 : end])
            start = end
        if start != len(data):
            raise ValueError("a MoldUDP64 packet is cut short")
        session, sequence, size = HEADER.unpack_from(data)
        return cls(session, sequence, size, tuple(messages))


def packed(session: bytes, sequence: int, messages: Iterable[bytes]) -> Iterator[Packet]:
    held: list[bytes] = []
    size = HEADER.size
    for message in messages:
        if size + 2 + len(message) > _LARGEST_PACKET:
            yield Packet(session, sequence, len(held), tuple(held))
            sequence, held, size = sequence + len(held), [], HEADER.size
        held.append(message)
        size += 2 + len(message)
    if held:
        yield Packet(session, sequence, len(held), tuple(held))
