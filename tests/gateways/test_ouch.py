import asyncio
import random

import pytest
from nasdaq_protocols import soup

from jpvenue.protocols.soup import packets
from jpvenue.testing import OuchClient, Venue, ouch
from tests.support.wire import PTS, dial, noted, read_to_end, tags

TEN = 10 * 3600 * 10**9


def started(venue, name="OUCH"):
    client = venue.ouch(name)
    assert client.receive() == ouch.SystemEvent(0, "S")
    return client


def so_far(client):
    """Everything before the answer to one more order, which no book can take."""
    client.order("none", "buy", 100, 1)
    return [client.receive() for _ in range(len(client._inbox))]


@pytest.fixture(scope="module")
def shared():
    with Venue(PTS) as venue:
        venue.ctl("halt", symbol="130A")
        venue.ctl("short-sale", symbol="7203")
        yield venue, started(venue)


@pytest.mark.parametrize(
    ("order", "fields", "reason"),
    [
        (("9999", "buy", 100, 2500), {}, "S"),
        (("130A", "buy", 100, 1000), {}, "H"),
        (("7203", "buy", 500_100, 2500), {}, "Z"),
        (("7203", "buy", 150, 2500), {}, "Z"),
        (("7203", "buy", 2**32 - 1, 2500), {}, "Z"),
        (("7203", "buy", 100, 3100), {}, "X"),
        (("7203", "buy", 100, 0), {}, "X"),
        (("7203", "short", 100, 2500), {}, "i"),
        (("7203", "buy", 100, 2500), {"time_in_force": 5}, "Y"),
        (("7203", "buy", 100, 2500), {"display": "X"}, "D"),
        (("7203", "buy", 100, 2500), {"minimum": 100}, "N"),
        (("7203", "buy", 100, 2500), {"firm": 7}, "L"),
        (("7203", "buy", 100, 2500), {"group": "NGHT"}, "c"),
        (("7203", "buy", 100, 2500), {"capacity": "?"}, "O"),
    ],
)
def test_rejections(shared, order, fields, reason):
    _, client = shared
    assert client.order(*order, **fields) == ouch.Rejected(TEN, client.last_token, reason)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (
            packets.packet(packets.DATA, ouch.Enter(1).encode()[:-1]),
            "message O has 47 bytes, not 48",
        ),
        (b"\xff\xffUO", "message O has 65534 bytes"),
        (packets.packet(packets.DATA, b"Q"), "unknown message type 'Q'"),
        (packets.packet(ord("?")), "unknown packet type '?'"),
        (b"\x00\x00", "a packet has no type"),
        (packets.Login("STP", "").encode(), "logged in twice"),
    ],
)
def test_a_bad_packet_ends_only_its_own_connection(shared, data, reason):
    venue, client = shared
    with dial(venue, "ouch") as line:
        line.sendall(
            packets.Login("STP", "").encode() + packets.packet(packets.DEBUG, b"hi") + data
        )
        assert read_to_end(line)[2:3] == b"A"
    noted(venue, reason)
    assert so_far(client) == []


def test_refused_logins(shared):
    venue, _ = shared
    for login, code in (
        (packets.Login("NOBODY", ""), b"A"),
        (packets.Login("OUCH", "wrong"), b"A"),
        (packets.Login("OUCH", "sesame"), b"A"),  # it has its one connection
        (packets.Login("STP", "", "1999010100"), b"S"),
    ):
        with dial(venue, "ouch") as line:
            line.sendall(login.encode())
            assert read_to_end(line) == b"\x00\x02J" + code
    assert b"sesame" not in (venue.data / "journal.sqlite-wal").read_bytes()


def test_ouch_and_fix_trade_with_each_other_and_both_reach_the_drop_copy(venue):
    client, fix, copies = started(venue), venue.fix("B"), venue.fix("DROP")
    accepted = client.order("7203", "sell", 300, "2500.5", reference="ref 1", classification="3")
    assert accepted == ouch.Accepted(
        TEN, 1, "ref 1", "S", 300, "7203", "DAY", 25005, 99999, 0, "", "A", 1, 0, "L", "3", "1"
    )
    fix.order("7203", "buy", 100, 2501)
    assert client.receive() == ouch.Executed(TEN, 1, 100, 25005, "A", int(fix.receive()[880]))
    client.send(ouch.Replace(1, 2, 300, 25010), ouch.Cancel(2))
    assert so_far(client) == [
        ouch.Replaced(TEN, 2, "S", 200, "7203", "DAY", 25010, 99999, "", 3, 0, "L", 1),
        ouch.Canceled(TEN, 2, 200, "U"),
    ]
    assert [tags(m, 150, 11, 37, 1, 8060) for m in copies.drain()[:4]] == [
        (kind, token, "1", "ref 1", "3") for kind, token in ("01", "11", "52", "42")
    ]


def test_the_cap_is_two_and_a_half_billion(venue):
    venue.ctl("base-price", symbol="130A", price=2500)
    client = started(venue)
    assert client.order("130A", "buy", 1_000_000, 2500).state == "L"
    assert client.order("130A", "buy", 1_000_000, "2500.1").reason == "V"


def test_tokens_and_replaces(venue):
    client = started(venue)
    client.order("7203", "buy", 300, 2400, token=5)
    stale = ouch.Enter(5, quantity=100, book="7203", price=24000)
    client.send(
        stale, ouch.Replace(5, 4, 100, 24000), ouch.Cancel(3), ouch.Replace(3, 6, 100, 24000)
    )
    client.send(ouch.Replace(5, 6, 300, 31000), ouch.Cancel(5))
    assert client.order("7203", "buy", 300, 2400, token=6).state == "L"
    venue.fix("B").order("7203", "sell", 200, 2400)
    client.send(ouch.Replace(6, 7, 200, 24000))
    invalid, _, completed = so_far(client)
    assert invalid == ouch.Canceled(TEN, 5, 300, "X")
    assert (completed.token, completed.quantity, completed.state) == (7, 0, "D")
    noted(venue, "token 5 was canceled: PRICE_LIMIT: 3100 is outside 2000-3000")


def careless_requests(count):
    """Tokens that repeat or fall, replaces that fail, and orders that trade with each other."""
    choose, token = random.Random(1), 1
    for _ in range(count):
        token = max(1, token + choose.choice([1, 1, 1, 1, 0, -1]))
        earlier = max(1, token - choose.randint(1, 4))
        quantity, price = choose.choice([100, 200, 200, 150]), 24980 + 10 * choose.randint(0, 4)
        side, duration = choose.choice("BS"), choose.choice([ouch.DAY, ouch.DAY, ouch.IMMEDIATE])
        entered = ouch.Enter(token, "", side, quantity, "7203", price=price, time_in_force=duration)
        replaced = ouch.Replace(earlier, token, quantity, price)
        yield choose.choice([entered, entered, entered, replaced, replaced, ouch.Cancel(earlier)])


def test_a_burst_gets_the_same_answers_as_its_requests_one_at_a_time():
    def heard(bursts):
        with Venue(PTS) as venue:
            client, feed = started(venue), venue.itch("FEED")
            for burst in bursts:
                client.send(*burst)
                venue.ctl("clock")  # so that the next is read apart
            return so_far(client), feed.drain()

    requests = list(careless_requests(300))
    answers, public = heard([requests])
    assert (answers, public) == heard([each] for each in requests)
    assert set(map(type, answers)) == {
        *(ouch.Accepted, ouch.Rejected, ouch.Replaced, ouch.Canceled, ouch.Executed)
    }


def test_immediate_and_post_only_orders(venue):
    client = started(venue)
    venue.fix("B").order("7203", "sell", 100, 2500)
    for fields in ({"time_in_force": 0, "minimum": 200}, {"display": "P"}):
        assert client.order("7203", "buy", 200, 2500, **fields).state == "D"
    assert client.order("7203", "buy", 300, 2500, time_in_force=0).state == "L"
    assert so_far(client) == [
        ouch.Executed(TEN, 3, 100, 25000, "R", 1),
        ouch.Canceled(TEN, 3, 200, "I"),
    ]


def test_self_trade_cancels(venue):
    client = started(venue, "STP")
    client.order("7203", "buy", 300, 2500, firm=7)
    client.order("7203", "sell", 100, 2499)
    assert so_far(client) == [
        ouch.SelfTradeCanceled(TEN, token, 100, "M", 100, 25000, liquidity)
        for token, liquidity in ((1, "A"), (2, "R"))
    ]


@pytest.mark.parametrize("restart", [False, True])
def test_a_disconnect_cancels_and_the_next_login_replays(venue, restart):
    client = started(venue)
    accepted = client.order("7203", "buy", 100, 2400)
    if restart:
        venue.kill()
        venue.start()
    client.login(venue.host, venue.ports["ouch"], sequence=2)
    client.send(ouch.Enter(1, quantity=100, book="7203", price=24000))
    assert so_far(client) == [accepted, ouch.Canceled(TEN, 1, 100, "L")]


def test_the_end_of_a_day(venue):
    client = started(venue)
    client.order("7203", "buy", 100, 2400)
    venue.ctl("clock", time="2026-12-22T10:00:00")
    close = 16 * 3600 * 10**9
    assert client.receive() == ouch.Canceled(close, 1, 100, "R")
    assert client.receive() == ouch.SystemEvent(close, "E")
    with pytest.raises(ConnectionError, match="has ended"):
        client.receive()
    assert started(venue).order("7203", "buy", 100, 2400, token=1).state == "L"
    client.login(venue.host, venue.ports["ouch"], sequence=4)  # yesterday's session, by name
    assert client.receive().code == "E"


def test_heartbeats_and_a_silent_peer():
    with Venue(PTS | {"limits": {"silence_seconds": 2}}) as venue:
        with OuchClient("ouch", "SESAME") as lively, dial(venue, "ouch") as silent:
            lively.login(venue.host, venue.ports["ouch"])
            silent.sendall(packets.packet(packets.LOGIN, b"STP".ljust(26) + b"0".ljust(20)))
            assert read_to_end(silent).endswith(b"\x00\x01H")
            assert lively.order("7203", "buy", 100, 2400).state == "L"
        noted(venue, "silent for 2 s")


def test_an_independent_soupbintcp_client_trades_and_replays(venue):
    async def visit(orders, count):
        session = await soup.connect_async((venue.host, venue.ports["ouch"]), "OUCH", "sesame")
        for order in orders:
            session.send_unseq_data(order.encode())
        heard = [bytes((await session.receive_msg()).data) for _ in range(count)]
        await session.close()
        return heard

    orders = [ouch.Enter(n, "", side, 100, "7203", price=25000) for n, side in enumerate("BS", 1)]
    live = asyncio.run(visit(orders, 5))
    assert bytes(message[0] for message in live) == b"SAAEE"
    venue.stop()
    venue.start()
    assert asyncio.run(visit([], 5)) == live


@pytest.mark.parametrize(
    ("reference", "copied"),
    [("東京".encode("cp932"), r"\x93\x8c\x8b\x9e"), (b"a\x0154=2", r"a\x0154=2")],
)
def test_any_reference_is_accepted_and_echoed_as_it_came(venue, reference, copied):
    copies, text = venue.fix("DROP"), reference.decode("latin-1")
    accepted = venue.ouch("OUCH").order("7203", "buy", 100, 2400, reference=text)
    assert (accepted.state, accepted.reference) == ("L", text)
    assert [(copy[1], copy[54]) for copy in copies.drain()] == [(copied, "1")]
    venue.kill()
    venue.start()
    assert venue.ouch("OUCH").drain()[1].reference == text
