import pytest

from tests.support.raw import RawClient
from tests.support.wire import ORDER, log_on, tags

SENT = {50: "TRADER", 57: "DAY", 115: "FUND", 116: "DESK", 142: "TKY", 144: "OSK"}
REVERSED = {57: "TRADER", 50: "DAY", 128: "FUND", 129: "DESK", 143: "TKY", 145: "OSK"}
EVERY_TAG = (50, 57, 115, 116, 128, 129, 142, 143, 144, 145)


def route(message):
    """Engines insist that these come in the header."""
    header = dict(message.pairs[: 7 + sum(tag in (*EVERY_TAG, 43, 97, 122) for tag in message)])
    assert all(tag in header for tag in EVERY_TAG if tag in message)
    return {tag: header[tag] for tag in EVERY_TAG if tag in header}


def test_every_kind_of_reply_reverses_its_request(venue):
    with RawClient(venue) as client:
        assert route(client.log_on(1, SENT)) == REVERSED
        requests = [
            ("8", "D", {11: "a", **ORDER}),
            ("8", "D", {11: "rejected", **ORDER, 44: 9999}),
            ("3", "D", {11: "no side", **ORDER, 54: None}),
            ("3", "1", {}),
            ("9", "F", {11: "b", 41: "unknown"}),
            ("8", "H", {11: "unknown"}),
            ("j", "E", {}),
            ("3", "V", {}),
            ("f", "e", {324: "r", 263: 0, 55: "7203"}),
            ("0", "1", {112: "x"}),
            ("5", "5", {}),
        ]
        for number, (answer, kind, body) in enumerate(requests, 2):
            reply = client.ask(kind, number, SENT | body)
            assert (reply.type, route(reply)) == (answer, REVERSED)


@pytest.mark.parametrize("end", ["kill", "stop"])
def test_an_orders_later_reports_keep_its_routing(venue, end):
    client, copies = venue.fix("A"), venue.fix("DROP")
    order = client.order("7203", "buy", 300, 2400, SENT)
    assert [route(copy) for copy in copies.drain()] == [{}]
    assert route(client.order("7203", "buy", 100, 2300)) == {}
    venue.fix("B").order("7203", "sell", 100, 2450)
    moved = client.replace(order, price=2450, tags={115: "OTHER"})
    assert (route(moved), route(client.receive())) == ({128: "OTHER"}, REVERSED)
    assert client.drain() == []  # a report written in the instant of a kill would come again
    getattr(venue, end)()
    venue.start()
    venue.ctl("bust", 1)
    [bust] = log_on(venue, client, reset=True).drain()
    assert (bust[20], route(bust)) == ("1", REVERSED)
    assert route(client.cancel(moved)) == REVERSED


def test_routing_that_cannot_be_echoed_rejects_the_order(venue):
    reply = venue.fix("A").order("7203", "buy", 100, 2400, {116: b"\x93\x8c"})
    assert tags(reply, 150, 129, 58) == ("8", "??", "BAD_FIELD: tag 116 must be printable ASCII")
