import json

import pytest

from jpvenue.protocols.binary import layout
from jpvenue.protocols.itch import messages as itch
from jpvenue.protocols.itch.mold import Packet
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.protocols.soup import packets
from tests.support.wire import outside_data


@pytest.mark.parametrize(
    ("catalog", "sizes"),
    [
        (ouch.INBOUND, "O48 U26 X9"),
        (ouch.OUTBOUND, "S10 A65 U52 C18 D27 E30 J14"),
        (itch.EQUITIES, "T5 S10 L17 R45 H14 Y14 A30 E25 D13 U29 G9"),
        (itch.TOKENS, "T5 S10 L17 R60 H14 A30 C30 D13 U29 O29 Z13"),
    ],
)
def test_lengths(catalog, sizes):
    found = {f"{code.decode()}{layout(kind).size}" for code, kind in catalog.kinds.items()}
    assert found == set(sizes.split())


def test_captured_packets_decode_and_encode_to_the_same_bytes():
    captures, decoded = json.loads(outside_data("captures.json").read_text()), {}
    for name, text in captures["ouch"].items():
        data = bytes.fromhex(text)
        kind, payload = data[2], data[3:]
        if kind in b"US":
            decoded[name] = (ouch.INBOUND if kind == packets.DATA else ouch.OUTBOUND).decode(
                payload
            )
            assert packets.packet(kind, decoded[name].encode()) == data
        else:
            form = packets.Login if kind == packets.LOGIN else packets.Accepted
            assert form.decode(payload).encode() == data
    for name, text in captures["itch"].items():
        packet = Packet.decode(bytes.fromhex(text))
        messages = decoded[name] = [itch.EQUITIES.decode(each) for each in packet.messages]
        again = packet._replace(messages=tuple(message.encode() for message in messages))
        assert again.encode().hex() == text
    order = decoded["EnterOrderMessage"]
    assert (order.token, order.reference, order.quantity, order.price) == (74, "ref1", 100, 11010)
    assert decoded["TimestampSecondsMessage"][0] == itch.Seconds(16 * 3600)
