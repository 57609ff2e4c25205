"""`wait`, `fill` and `reset`, through real sockets."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from jpvenue.ops import endpoints
from jpvenue.testing import FeedBooks, UsageError, Venue, itch
from tests.support.wire import ORDER, drop, jpvenue, log_on, session_row, tags


def test_wait_returns_each_request_once_and_in_order(venue):
    def wait(kind, timeout=0):
        result = jpvenue(
            "ctl", "--data", venue.data, "wait", "A", kind, "--timeout", timeout, "--json"
        )
        return result.returncode, json.loads(result.stdout or "{}") or result.stderr

    assert wait("logon")[0] == 1
    with ThreadPoolExecutor() as pool:
        waits = [pool.submit(venue.wait, "A", kind) for kind in ("logon", "order", "order")]
        client = venue.fix("A")
        first = client.order("7203", "buy", 300, "2400.5", {11: "a"})
        client.order("7203", "buy", 100, 9999, {11: "b"})
        logon, *orders = (each.result() for each in waits)
    assert logon["state"] == "connected"
    a, b = sorted(orders, key=lambda each: each["clordid"])
    named = ("clordid", "order_id", "symbol", "side", "quantity", "price")
    assert [a[key] for key in named] == ["a", int(first[37]), "7203", "buy", 300, "2400.5"]
    assert (b["order_id"], b["rejection"][:11]) == (None, "PRICE_LIMIT")

    client.send("D", {11: "a", **ORDER, 97: "Y"})
    moved = client.replace(first, quantity=400, price=2399, tags={11: "c"})
    client.cancel(moved, {11: "d"})
    client.order("7203", "sell", 100, 2600, {11: "e"})
    venue.kill()
    venue.start()
    assert tags(wait("replace")[1], "clordid", "quantity", "price") == ("c", 400, "2399")
    assert tags(venue.wait("A", "cancel"), "clordid", "orig_clordid", "quantity") == ("d", "c", 400)
    assert venue.wait("A", "order")["clordid"] == "e"
    status, message = wait("order", 0.05)
    assert (status, "sent no new order in 0.05 s, and is not logged on" in message) == (1, True)
    with pytest.raises(TimeoutError):
        venue.wait("A", "cancel", timeout=0)
    with pytest.raises(UsageError, match="enters no orders"):
        venue.wait("DROP", "order")


def test_a_wait_ends_with_its_caller_or_the_venue(venue):
    request = (
        "POST /api/wait?session=A&kind=order HTTP/1.1\r\nHost: x\r\nContent-Length: 0\r\n"
        f"Authorization: Bearer {endpoints.token(venue.data)}\r\n\r\n"
    ).encode()
    with socket.create_connection((venue.host, venue.ports["http"])) as abandoned:
        abandoned.sendall(request)
        venue.ctl("status")
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400, {11: "kept"})
    venue.ctl("status")
    assert venue.wait("A", "order", timeout=0)["clordid"] == "kept"

    with socket.create_connection((venue.host, venue.ports["http"])) as waiting:
        waiting.sendall(request)
        venue.ctl("status")
        assert venue.stop() == 0
        assert b"503" in waiting.recv(100)


def test_a_fill_is_a_real_trade_in_every_feed_and_report(venue):
    client, copy, binary, feed = (
        venue.fix("A"),
        venue.fix("DROP"),
        venue.ouch("OUCH"),
        venue.itch("FEED"),
    )
    venue.fix("B").order("7203", "buy", 100, 2400)
    order = client.order("7203", "buy", 500, 2400)
    assert tags(venue.fill(order[37], 100), "price", "seller", "open") == ("2400", "LIQUIDITY", 400)
    venue.fill(order[37], 100, 2390)
    fills = [tags(each, 32, 31, 151, 851) for each in client.drain()]
    assert fills == [("100", "2400", "400", "1"), ("100", "2390", "300", "2")]
    assert [each[31] for each in copy.drain() if 31 in each] == ["2400", "2390"]
    binary.order("7203", "sell", 100, 2600)
    venue.fill(venue.wait("OUCH", "order")["order_id"])
    assert [m.price for m in binary.drain() if m.type == b"E"] == [26000]

    public = feed.drain()
    added = {m.order_number: m.price for m in public if isinstance(m, itch.Added)}
    traded = [added[m.order_number] for m in public if isinstance(m, itch.Executed)]
    assert traded == [24000, 23900, 26000]
    book = FeedBooks(public)["7203"]
    assert ([each.quantity for each in book.orders("B")], book.orders("S")) == ([100, 300], [])
    [row] = json.loads(jpvenue("report", "market", "--data", venue.data, "--json").stdout)[
        "instruments"
    ]
    assert tags(row, "low", "high", "volume") == ("2390", "2600", 300)

    other = venue.ctl("orders", session="B")[0]["order_id"]
    for order_id, reason in ((other, "B has not opted in"), (999, "no order of today")):
        result = jpvenue("ctl", "--data", venue.data, "fill", order_id)
        assert (result.returncode, reason in result.stderr) == (2, True)


def test_fills_on_start_settle_each_at_its_own_price():
    with Venue() as venue:
        client, feed = venue.fix("START1"), venue.itch("FEED1", "start")
        order = client.order("ST01", "buy", 10, 100_000)
        venue.fill(order[37], 2)
        venue.fill(order[37], 3, 99_000)
        assert [each.quantity for each in FeedBooks(feed.drain())["ST01"].orders("B")] == [5]
        venue.fix("START2").order("ST01", "sell", 5, 100_000)
        venue.ctl("clock", "15:00")
        report = json.loads(jpvenue("report", "settlement", "--data", venue.data, "--json").stdout)
    assert [tags(each, "auction", "from", "amount") for each in report["deliveries"]] == [
        (0, "LIQUIDITY", 297_000),
        (0, "LIQUIDITY", 200_000),
        (1, "P2", 500_000),
    ]
    assert len({each["id"] for each in report["deliveries"]}) == 3


def test_a_reset_keeps_fix_clients_and_their_numbers(venue):
    stays, returns = venue.fix("A"), venue.fix("B")
    stays.order("7203", "buy", 100, 2400, {11: "same"})
    returns.order("7203", "buy", 100, 2400)
    drop(venue, returns)
    venue.fault("A", "reject-next")
    venue.ctl("halt", "130A")

    assert venue.reset("09:30")["time"] == "2026-12-22T09:30:00"
    assert [tags(each, 11, 150) for each in stays.drain()] == [("same", "4")]
    assert stays.order("130A", "buy", 100, 1000, {11: "same"})[150] == "0"
    assert venue.ctl("book", "7203")["bids"] == []
    venue.kill()
    venue.start()
    assert [tags(each, 150, 43) for each in log_on(venue, returns).drain()] == [("4", "Y")]
    assert jpvenue("logs", "--data", venue.data, "--date", "2026-12-21", "--clordid", "same").stdout

    venue.ctl("clock", "2026-12-23T10:00:00")  # an ordinary day's roll resets them as before
    assert tags(session_row(venue, "B"), "state", "next_in") == ("disconnected", 1)


def test_fresh_sessions_start_from_one_and_are_owed_nothing(venue):
    stays, leaves = venue.fix("A"), venue.fix("B")
    leaves.order("7203", "buy", 100, 2400)
    drop(venue, leaves)
    venue.reset(fresh_sessions=True)
    assert tags(session_row(venue, "B"), "next_in", "next_out") == (1, 1)
    assert venue.fix("B").drain() == stays.drain() == []


def test_a_real_clock_cannot_be_reset():
    with (
        Venue({"clock": {"mode": "real"}}) as venue,
        pytest.raises(UsageError, match="moves the clock"),
    ):
        venue.reset()
