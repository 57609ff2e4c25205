"""SoupBinTCP, OUCH, MoldUDP64 and ITCH."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from jpvenue.core import events
from jpvenue.logs.entries import content_json
from jpvenue.logs.messages import OuchContent
from jpvenue.protocols.binary import Catalog, Message
from jpvenue.protocols.book_ids import BookIds
from jpvenue.protocols.itch import messages as itch
from jpvenue.protocols.itch.mold import Packet
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.protocols.ouch import replies
from jpvenue.protocols.ouch import requests as ouch_requests
from jpvenue.protocols.soup import packets
from scripts.fuzzing.target import Target
from scripts.fuzzing.trading import engine_for, execute


def ouch_and_itch(data: bytes) -> None:
    _as_a_datagram(data)
    _as_a_stream(data)


def _as_a_datagram(data: bytes) -> None:
    if (packet := _decoded(Packet.decode, data)) is None:
        return
    for message in packet.messages:
        for catalog in _SENT_BY_THE_VENUE:
            if _decoded(catalog.decode, message) is not None and catalog is ouch.OUTBOUND:
                content_json(OuchContent(message, inbound=False))


def _decoded(decode: Callable[[bytes], Any], data: bytes) -> Any:
    """None if it is refused. Whatever decodes must encode to the same bytes."""
    try:
        decoded = decode(data)
    except ValueError:
        return None
    assert decoded.encode() == data
    return decoded


def _as_a_stream(data: bytes) -> None:
    engine = engine_for("pts")
    books, control = BookIds(engine.markets["pts"]), True
    while control:
        messages, control, data, _ = packets.split(data, ouch.INBOUND)
        if control and control[0] == packets.LOGIN:
            with suppress(ValueError):
                packets.Login.decode(control[1])
        for message in messages:
            content_json(OuchContent(message, inbound=True))
            command = {
                b"O": lambda m: ouch_requests.enter(m, "S", 0, books, None),
                b"U": lambda m: ouch_requests.replace(m, "S", None),
                b"X": lambda m: ouch_requests.cancel(m, "S"),
            }[message[:1]](message)
            for event in execute(engine, command):
                if isinstance(event, events.OrderAccepted):
                    ouch.OUTBOUND.decode(replies.accepted(event, message, False))
                elif isinstance(event, events.OrderReplaced):
                    ouch.OUTBOUND.decode(replies.replaced(event, b"7203", False))


def _one_of_each(catalog: Catalog[Message]) -> bytes:
    messages = tuple(bytes([kind]).ljust(size, b"1") for kind, size in catalog.sizes.items())
    return Packet(b"2026122100", 1, len(messages), messages).encode()


_SENT_BY_THE_VENUE = (itch.EQUITIES, itch.TOKENS, ouch.OUTBOUND)
_OUCH = (
    ouch.Enter(1, "ref", "B", 100, "7203", price=25000),
    ouch.Replace(1, 2, 200, 25001),
    ouch.Cancel(2),
)
_SESSION = packets.Login("S", "").encode() + b"".join(
    packets.packet(packets.DATA, message.encode()) for message in _OUCH
)

OUCH_AND_ITCH = Target(ouch_and_itch, [_SESSION, *map(_one_of_each, _SENT_BY_THE_VENUE)])
