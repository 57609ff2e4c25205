"""`liquidity: active`."""

import json

from jpvenue.config.load import load_config
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.journal.reader import JournalReader
from jpvenue.resources import CONFIG, EXAMPLE_CONFIG
from jpvenue.testing import FeedBooks, Venue
from tests.support.wire import eventually, jpvenue

ACTIVE = {"instruments": read_yaml(CONFIG / "active.yaml")["instruments"]}


def morning(venue, is_eventful=False):
    """What a client that takes from the book sees of it."""
    venue.ctl("clock", "10:02")
    client, order = venue.fix("BROKER1"), {55: "7203", 54: 1, 38: 900, 40: 2, 44: 2900, 59: 3}
    if is_eventful:
        client.send_bytes(b"".join(client.encode("D", {11: n, **order}) for n in range(5)))
        client.drain()
        venue.kill()
        venue.start()
    else:
        for _ in range(5):
            client.order("7203", "buy", 900, 2900, {59: 3})
    venue.ctl("clock", "10:05")
    trades = venue.ctl("trades", limit=10_000)
    tape = [(each["time"][11:], each["symbol"], each["price"], each["quantity"]) for each in trades]
    return sorted(tape), venue.ctl("book", "7203"), venue.ctl("book", "ST01")


def commands_so_far(venue):
    with JournalReader(venue.data) as reader:
        return sum(len(steps) for _, steps in reader.steps(range(1, reader.last_id() + 1)))


def test_the_same_seed_gives_the_same_market_whatever_the_packets_restarts_and_resets():
    with (
        Venue(ACTIVE) as one,
        Venue(ACTIVE) as same,
        Venue(ACTIVE | {"liquidity_seed": 2}) as other,
    ):
        first = morning(one)
        assert morning(same, is_eventful=True) == first != morning(other)
        one.close_clients()
        one.reset(fresh_sessions=True)
        assert morning(one) == first
    prices = [price for _, symbol, price, _ in first[0] if symbol == "7203"]
    assert len(set(prices)) > 10
    assert len({time for time, *_ in first[0]}) > 50


def test_it_trades_on_every_market_and_with_a_resting_order():
    with Venue(ACTIVE) as venue:
        client, feed = venue.fix("BROKER1"), venue.itch("FEED1")
        middle = venue.ctl("book", "7203")["bids"][0]["price"]
        client.order("7203", "buy", 100, middle)
        venue.ctl("clock", "15:10")
        assert client.drain()[-1][39] == "2"
        bids = {}
        for order in FeedBooks(feed.drain())["7203"].orders("B"):
            bids[order.price] = bids.get(order.price, 0) + order.quantity
        shown = venue.ctl("book", "7203")
        assert list(bids.values()) == [level["quantity"] for level in shown["bids"]]
        venue.kill()
        venue.start()
        assert venue.ctl("book", "7203") == shown
        report = json.loads(jpvenue("report", "market", "--data", venue.data, "--json").stdout)
    traded = {row["symbol"] for row in report["instruments"]}
    assert traded == {"7203", "6758", "130A", "8306", "ST01", "ST02"}
    assert {row["auction"] for row in report["auctions"] if row["market"] == "start"} == {1, 2}


def test_one_move_of_the_clock_is_bounded_however_far_it_goes():
    instruments = [{"symbol": "7203", "reference_price": 2500, "liquidity": "active"}]
    with Venue({"instruments": instruments}) as venue:
        for target, days in (("15:59", 0), ("2027-12-21T10:00:00", 250)):
            before = commands_so_far(venue)
            venue.ctl("clock", target)
            # 200 beats of ten cancels, ten quotes and a taker's two; and each day's own few.
            assert 100 < commands_so_far(venue) - before <= 201 * 22 + days * 4
        assert len(venue.ctl("book", "7203")["bids"]) >= 3


def test_on_a_running_clock_it_needs_no_one():
    with Venue(ACTIVE | {"clock": {"mode": "running", "start": "2026-12-21T10:00:01.9"}}) as venue:
        eventually(lambda: venue.ctl("trades"))


def test_the_first_example_stays_quiet():
    assert "active" not in {each.liquidity for each in load_config(EXAMPLE_CONFIG).instruments}
    assert "active" in {each.liquidity for each in load_config(CONFIG / "active.yaml").instruments}
