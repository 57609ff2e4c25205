"""What a client sees of its orders, over a real socket."""

import itertools

import pytest

from jpvenue.testing import Venue
from tests.support.wire import ORDER, PTS, tags

ALWAYS = (6, 11, 14, 17, 20, 37, 38, 39, 54, 55, 60, 150, 151)
NAMES = (f"n{number}" for number in itertools.count())


@pytest.fixture(scope="module")
def shared_client():
    with Venue(PTS) as venue:
        yield venue.fix("A")


def answer(client, changes, kind="D"):
    client.send(kind, {11: next(NAMES), **ORDER, **changes})
    [reply] = client.drain()
    return reply


@pytest.mark.parametrize(
    ("changes", "reason", "text"),
    [
        ({55: "9999"}, "1", "UNKNOWN_SYMBOL: 9999"),
        ({22: 4, 48: "JP0000000000"}, "1", "UNKNOWN_SYMBOL"),
        ({44: 3100}, "16", "PRICE_LIMIT: 3100 is outside 2000-3000"),
        ({44: "2500.05"}, "11", "OFF_TICK"),
        ({44: "2500.0001"}, "11", "OFF_TICK"),
        ({38: 50_000}, "3", "VALUE_CAP"),
        ({38: 500_100, 18: "x"}, "3", "SIZE_LIMIT"),
        ({38: 150}, "13", "LOT_SIZE"),
        *[({38: bad}, "13", "BAD_QUANTITY") for bad in (0, "1.5", "9" * 40, "-100", None)],
        *[({44: bad}, "0", "BAD_PRICE") for bad in ("50,51", "1e3", "NaN", -1, 0, ".", None)],
        *[({tag: 1}, "11", "UNSUPPORTED") for tag in (99, 111, 126, 211, 18, 59, 40)],
        ({40: 3}, "11", "UNSUPPORTED"),
        ({40: 1, 44: None}, "11", "UNSUPPORTED"),
        ({18: "6 G"}, "11", "UNSUPPORTED"),
        ({110: 100}, "11", "MINIMUM_QUANTITY"),
        ({544: 2}, "0", "MARGIN_NOT_ALLOWED"),
        ({11: "x" * 33}, "0", "BAD_FIELD"),
        ({1: b"\x93\x8c\x8b\x9e"}, "0", "BAD_FIELD"),
        ({11: "東京"}, "0", "BAD_FIELD"),
        ({44: b"\xff"}, "0", "BAD_PRICE"),
    ],
)
def test_rejections(shared_client, changes, reason, text):
    reply = answer(shared_client, changes)
    assert tags(reply, 35, 150, 39, 103) == ("8", "8", "8", reason)
    assert reply[58].startswith(text)
    assert all(tag in reply for tag in ALWAYS)
    assert repr(reply).isascii()


@pytest.mark.parametrize(
    "changes",
    [
        {38: "100.0", 44: "02400.00"},
        {58: b"\x93\x8c\x8b\x9e"},
        {58: "a=b"},
        {15: "JPY", 57: "DESK", 100: "XODX", 207: "T", 9999: "mine", 20001: 1, 60: "anything"},
        {354: 7, 355: b"x\x0154=2\x01"},
        {453: 1, 448: "trader", 447: "D", 452: 11},
        {22: 4, 48: "JP3633400001"},
    ],
)
def test_what_real_order_systems_send_is_accepted(shared_client, changes):
    assert tags(answer(shared_client, changes), 150, 54, 38, 44) == ("0", "1", "100", "2400")


@pytest.mark.parametrize(
    ("changes", "tag"), [({11: None}, "11"), ({54: 9}, "54"), ({55: None}, "55")]
)
def test_an_order_that_no_report_could_describe_gets_a_session_reject(shared_client, changes, tag):
    assert tags(answer(shared_client, changes), 35, 371, 372) == ("3", tag, "D")


@pytest.mark.parametrize("kind", ["E", "q", "8", "ZZ"])
def test_other_message_types_get_a_business_reject(shared_client, kind):
    assert tags(answer(shared_client, {}, kind), 35, 372, 380) == ("j", kind, "3")


def test_a_thousand_orders_in_one_write_and_one_in_single_bytes(venue):
    client = venue.fix("A")
    client.send_bytes(b"".join(client.encode("D", {11: n, **ORDER}) for n in range(1000)))
    for byte in client.encode("D", {11: 1000, **ORDER}):
        client.send_bytes(bytes([byte]))
    assert [tags(m, 11, 150) for m in client.drain()] == [(str(n), "0") for n in range(1001)]


def test_an_orders_life(venue):
    seller, buyer, copies, fills = map(venue.fix, ("A", "B", "DROP", "FILLS"))
    first = seller.order("130A", "sell", 300, "1000.3", {1: "acct", 109: "client", 8060: 3})
    assert tags(first, 150, 39, 151, 1, 109, 47) == ("0", "0", "300", "acct", "client", "A")
    assert first[60] == "20261221-01:00:00.000"
    buyer.order("130A", "buy", 100, 1001)
    [bought], [sold] = buyer.drain(), seller.drain()
    assert tags(bought, 150, 31, 32, 6, 851) == ("2", "1000.3", "100", "1000.3", "2")
    assert tags(sold, 150, 44, 14, 151, 851, 880) == ("1", "1000.3", "100", "200", "1", bought[880])
    moved = seller.replace(first, price="1000.4")
    assert tags(moved, 150, 39, 41, 37, 14, 151) == ("5", "1", first[11], first[37], "100", "200")
    buyer.order("130A", "buy", 200, 1001)
    late = seller.cancel(moved)
    [last] = seller.drain()
    assert tags(last, 11, 39, 6) == (moved[11], "2", "1000.366667")
    assert tags(late, 35, 102, 39, 434) == ("9", "0", "2", "1")
    venue.ctl("bust", match_id=sold[880])
    [bust] = seller.drain()
    assert tags(bust, 20, 19, 14, 151, 6) == ("1", sold[17], "200", "0", "1000.4")
    assert buyer.drain()[-1][19] == bought[17]

    reports = [first, sold, moved, last, bust]
    assert all(tag in report for report in reports for tag in ALWAYS)
    assert [tags(m, 17, 797, 8060) for m in copies.drain()] == [(r[17], "Y", "3") for r in reports]
    assert [m[17] for m in fills.drain()] == [sold[17], last[17], bust[17]]
    assert tags(answer(copies, {}), 35, 372) == ("j", "D")


def test_status_and_other_sessions_orders(venue):
    owner, stranger = venue.fix("A"), venue.fix("PLAIN")
    order = owner.order("7203", "buy", 100, 2400)
    assert tags(answer(owner, {11: order[11]}, "H"), 20, 39, 37) == ("3", "0", order[37])
    assert tags(answer(stranger, {11: order[11]}, "H"), 20, 39, 103, 37) == ("3", "8", "5", "NONE")
    assert tags(stranger.cancel(order), 35, 102, 37) == ("9", "1", "NONE")
    assert tags(owner.replace(order, price=3100), 102, 434, 39) == ("8", "2", "0")
    assert tags(owner.cancel(order, {11: order[11]}), 102, 39) == ("6", "0")
    assert tags(owner.cancel(order), 150, 41, 378) == ("4", order[11], None)


def test_unsolicited_cancels_and_session_status(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400, {544: 2, 8214: 2})
    assert tags(client.session_status, 336, 340) == ("pts", "2")
    venue.ctl("margin-ban", symbol="7203", ban="buys")
    client.order("7203", "buy", 100, 2400)
    venue.ctl("halt", all=True)
    assert [tags(m, 150, 378) for m in client.drain()] == [("4", "102"), ("4", "99")]
    assert client.session_status[340] == "1"
    assert client.order("7203", "buy", 100, 2400)[103] == "2"
    venue.ctl("resume", all=True)
    client.order("7203", "buy", 100, 2400)
    venue.ctl("clock", time="16:00")
    assert [tags(m, 150, 39, 151) for m in client.drain()] == [("C", "C", "0")]
    assert client.session_status[340] == "3"


def test_the_plain_dialect(venue):
    client = venue.fix("PLAIN")
    assert client.order("7203", "buy", 100, 3100)[103] == "0"
    order = client.order("7203", "buy", 300, 2400, {18: "x", 544: 2, 8214: 1, 8060: 3})
    assert tags(order, 150, 18, 544, 8214, 8060) == ("0", None, None, None, None)
    assert client.replace(order, price=3100)[102] == "2"
    client.order("7203", "sell", 100, 2400)
    assert [tags(m, 150, 38, 378) for m in client.drain()] == [("D", "200", "4"), ("4", "100", "4")]


def test_a_sessions_default_capacity(venue):
    assert venue.fix("LOCKED").order("7203", "buy", 100, 2400)[47] == "P"
