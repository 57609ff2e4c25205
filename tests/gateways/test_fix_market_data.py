"""Market data (V). QuickFIX validates each message on the way."""

import random
from collections import Counter
from types import SimpleNamespace

import pytest

from jpvenue.core import commands
from jpvenue.core.units import MINUTE, japan_time, optional_price_text, price_text
from jpvenue.gateways.fix import allowance
from jpvenue.gateways.fix.allowance import Allowance
from jpvenue.testing import Venue
from tests.support.rig import Rig
from tests.support.strict_client import VERSIONS, Depth, StrictClient, request
from tests.support.wire import ORDER, PTS, eventually, jpvenue, noted, stored_traffic, tags


def venue_of(version="4.4", market="pts", dialect="plain", **limits):
    speaks = {
        "protocol": "market_data",
        "market": market,
        "fix_version": version,
        "dialect": dialect,
    }
    sessions = [{"id": name, "participant": name, "market": market} for name in "AB"]
    sessions += [{"id": "MD", **speaks, "sequence_reset": "never"}, {"id": "MD2", **speaks}]
    instruments = [
        {"symbol": s, "market": market, "reference_price": 2500} for s in ("7203", "6758")
    ]
    participants = [{"id": "A"}, {"id": "B"}]
    return Rig((), limits, sessions=sessions, participants=participants, instruments=instruments)


def entries(message, *wanted):
    return [tags(entry, *wanted) for entry in message.group(268)]


@pytest.mark.parametrize("dialect", ["plain", "odx"])
@pytest.mark.parametrize("version", VERSIONS)
def test_a_snapshot_and_then_each_change(version, dialect):
    with venue_of(version, dialect=dialect) as rig:
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        assert [m.type for m in md.greeting] == ["A"]
        for body in ({44: 2399}, {}, {38: 200}, {11: "ask", 54: 2, 44: 2500}, {54: 2}):
            a.order(body)
        first, empty = md.ask("V", request("r", ["7203", "6758"], more={50: "DESK"}))
        assert (tags(first, 35, 262, 55, 57), tags(empty, 55, 268)) == (
            ("W", "r", "7203", "DESK"),
            ("6758", "0"),
        )
        assert entries(first, 269, 270, 271, 346) == [
            ("0", "2400", "200", "1"),
            ("0", "2399", "100", "1"),
            ("1", "2500", "100", "1"),
            ("2", "2400", "100", None),
        ]
        assert entries(first, 272, 273)[-1] == ("20261221", "01:00:00.000")
        a.order({54: 2, 38: 400, 44: 2400})
        [change] = md.read()
        assert tags(change, 35, 262, 57) == ("X", "r", "DESK")
        assert entries(change, 279, 269, 55, 270, 271, 278) == [
            ("0", "2", "7203", "2400", "200", "2"),
            ("2", "0", "7203", "2400", None, None),
            ("0", "1", "7203", "2400", "200", None),
        ]
        rig.execute(commands.BustTrade(2))
        assert entries(md.read()[0], 279, 269, 278) == [("2", "2", "2")]
        assert entries(md.ask("V", request("s", ["7203"], 0, types="2"))[0], 271) == [("100",)]
        assert md.ask("V", {262: "r", 263: 2}) == []
        a.order()
        assert md.read() == []


def test_depth_and_entry_types_limit_what_is_told():
    with venue_of() as rig:
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        md.ask("V", request("top", ["7203"], depth=1, types="0"))
        a.order({11: "best"})
        md.read()
        a.order({44: 2300})
        a.order({54: 2, 44: 2600})
        assert md.read() == []
        a.ask("F", {11: "x", 41: "best"})
        assert entries(md.read()[0], 279, 270) == [("2", "2400"), ("0", "2300")]


def test_a_full_refresh_subscription_gets_snapshots_and_a_trader_may_have_one():
    with venue_of() as rig:
        a = StrictClient(rig, "A")
        a.ask("V", request("r", ["7203"], more={265: 0}))
        report, snapshot = a.order()
        assert (report.type, snapshot.type, entries(snapshot, 270)) == ("8", "W", [("2400",)])


@pytest.mark.parametrize("market", ["start", "exchange"])
@pytest.mark.parametrize(
    ("version", "at_market", "indicative"),
    [
        ("4.2", ("0", None), ("4", None)),
        ("4.4", (None, None), ("4", "5")),
        ("5.0SP2", (None, "1"), ("Q", None)),
    ],
)
def test_an_auction_book_shows_market_orders_and_the_indicative_price(
    market, version, at_market, indicative
):
    with venue_of(version, market) as rig:
        rig.clock(12, 10)
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        a.order({40: 1, 44: None})
        a.order({54: 2, 44: 2500})
        a.order({44: 2499})
        [snapshot] = md.ask("V", request("r", ["7203"], depth=1))
        assert entries(snapshot, 270, 40)[0] == at_market
        assert entries(snapshot, 269, 286, 270, 271)[-1] == (*indicative, "2500", "100")
        rig.clock(15, 0)
        depth = Depth().take([snapshot, *md.read()])
        assert (depth.trades, ("indicative", "2500") in depth.books["7203"]) == (
            {"1": ("2500", 100)},
            False,
        )


@pytest.mark.parametrize("version", VERSIONS)
def test_what_is_not_offered_is_declined_with_its_reason(version):
    good = request("r", ["7203"])
    with venue_of(version, subscriptions=2) as rig:
        md = StrictClient(rig, "MD")
        md.ask("V", good | {262: "taken"})
        for body, reason, code in (
            (request("r", ["7203", "NONE"]), "0", "UNKNOWN_SYMBOL: NONE is not listed on pts"),
            (good | {262: "taken"}, "1", "DUPLICATE_ID"),
            (request("r", ["7203", "6758"]), "2", "SUBSCRIPTION_LIMIT"),
            (good | {263: 9}, "4", "UNSUPPORTED"),
            (good | {264: -1}, "5", "UNSUPPORTED"),
            (good | {265: 2}, "6", "UNSUPPORTED"),
            (good | {266: "N"}, "7", "UNSUPPORTED"),
            (request("r", ["7203"], types="04"), "8", "UNSUPPORTED: 269=4 is not one of 0, 1, 2"),
            (good | {263: 2}, None, "UNKNOWN_ID"),
        ):
            [answer] = md.ask("V", body)
            assert tags(answer, 35, 262, 281) == ("Y", body[262], reason)
            assert answer[58].startswith(code)
        miscounted, misplaced = ("5", "5") if version == "4.2" else ("16", "15")
        for body, tag, reason in (
            (good | {262: None}, "262", "1"),
            (good | {262: "株".encode()}, "262", "6"),
            (good | {264: None}, "264", "1"),
            (good | {146: None}, "146", "1"),
            (good | {267: []}, "267", "1"),
            (good | {146: 2, 55: "7203"}, "146", miscounted),
            (good | {146: None, 55: "7203"}, "146", misplaced),
            (good | {146: [{207: "T", 55: "7203"}]}, "146", misplaced),
        ):
            assert [tags(m, 35, 371, 373) for m in md.ask("V", body)] == [("3", tag, reason)]
        assert [tags(m, 35, 372) for m in md.order()] == [("j", "D")]
        assert [m.type for m in md.ask("V", good)] == ["W"]


def test_it_is_gap_filled_and_a_snapshot_follows():
    with venue_of() as rig:
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        md.ask("V", request("r", ["7203"]))
        a.order()
        md.read()
        filler, snapshot = md.ask("2", {7: 2, 16: 0})
        assert tags(filler, 35, 34, 123, 36) == ("4", "2", "Y", snapshot[34])
        assert (snapshot.get(43), entries(snapshot, 270)) == (None, [("2400",)])


def test_a_subscription_ends_with_its_connection_and_the_numbers_outlast_a_kill():
    with venue_of() as rig:
        md = StrictClient(rig, "MD")
        md.ask("V", request("r", ["7203"]))
        md.wire.cut()
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        a.order()
        assert md.read() == []
        md.ask("V", request("r", ["7203"]))
        a.order()
        last = md.arrived()[-1]
        rig.kill_and_start()
        [logon] = StrictClient(rig, "MD", md.encoder.next_out, reset=False).greeting
        assert (last.type, int(logon[34])) == ("X", int(last[34]) + 1)


def engines_book(listing, depth):
    """From its orders, and not from the totals that the book keeps."""
    book = Counter()
    for order in listing.book.orders():
        book["bid" if order.buying else "offer", order.price] += order.leaves
    for side in ("bid", "offer"):
        prices = sorted((p for s, p in book if s == side and p), reverse=side == "bid")
        for price in prices[depth:] if depth else ():
            del book[side, price]
    found = {(side, optional_price_text(price)): size for (side, price), size in book.items()}
    return found, listing.summary()["indicative_price"]


def act(rig, chance, traders, names):
    market, symbol = traders[0].session.market, chance.choice(["7203", "7203", "6758"])
    dice, trader, name = chance.random(), chance.choice(traders), f"n{len(names)}"
    terms = {55: symbol, 38: 100 * chance.randint(1, 5), 44: 2500 + chance.randint(-6, 6) ** 3 // 3}
    ledger = rig.sequencer.engine.ledger
    if dice < 0.62 or not names:
        odd = chance.choice([{}] * 6 + [{59: 3}, {59: 2}, {59: 7}, {40: "I"}, {40: 1, 44: None}])
        trader.send("D", ORDER | {11: name, 54: chance.randint(1, 2)} | terms | odd)
        names.append((trader, name, symbol))
    elif dice < 0.84:
        trader, old, terms[55] = chance.choice(names[-10:])
        trader.send(chance.choice("FG"), {11: name, 41: old, 40: 2} | terms)
        names.append((trader, name, terms[55]))
    elif dice < 0.87 and ledger.trades:
        rig.execute(commands.BustTrade(chance.choice(list(ledger.trades))))
    elif dice < 0.88:
        rig.execute(commands.Halt(market, symbol, until=ledger.now + 3 * MINUTE))
    elif dice < 0.90:
        rig.execute(commands.FillOrder(chance.randint(1, ledger.counters.order + 1)))
    else:
        later = japan_time(ledger.now + chance.choice([1, 4, 5, 30]) * MINUTE)
        rig.clock(later.hour, later.minute)


@pytest.mark.parametrize("market", ["pts", "start", "exchange"])
@pytest.mark.parametrize(("seed", "version"), list(enumerate(VERSIONS)))
def test_a_book_rebuilt_from_w_and_x_is_the_engines(seed, version, market, monkeypatch):
    if seed:  # as on a busy venue, one update then holds the changes of several requests
        monkeypatch.setattr(Allowance, "wait", 0.0001)
    chance, names, symbols = random.Random(seed), [], ["7203", "6758"]
    with venue_of(version, market) as rig:
        traders = [StrictClient(rig, name) for name in "AB"]
        whole, top = StrictClient(rig, "MD"), StrictClient(rig, "MD2")
        watched = [(whole, 0, Depth().take(whole.ask("V", request("r", symbols))))]
        engine = rig.sequencer.engine
        while japan_time(engine.ledger.now).hour < 16:
            for _ in range(chance.randint(1, 4)):
                act(rig, chance, traders, names)
            if len(watched) == 1 and len(names) > 20:  # it joins a market that is under way
                body = request("r", symbols, depth=2, types="01", more={265: seed % 2})
                watched.append((top, 2, Depth().take(top.ask("V", body))))
            for client, depth, rebuilt in watched:
                rebuilt.take(client.read())
                for symbol, listing in engine.markets[market].listings.items():
                    book = dict(rebuilt.books[symbol])
                    indicative = next((key for key in book if key[0] == "indicative"), (0, None))
                    book.pop(indicative, None)
                    assert (book, indicative[1]) == engines_book(listing, depth)
        trades = engine.ledger.trades.items()
        assert watched[0][2].trades == {
            str(n): (price_text(t.price), t.quantity) for n, t in trades
        }
        assert len(trades) > 5
        rig.next_day()
        assert watched[0][2].take(whole.read()).books == {"7203": {}, "6758": {}}


MD = {"id": "MD", "protocol": "market_data", "fix_version": "4.4", "faults": True}


def test_a_slow_reader_gets_a_fresh_snapshot_and_no_update_is_stored():
    config = PTS | {"sessions": [*PTS["sessions"], MD], "limits": {"unread_bytes": 40_000}}
    with Venue(config) as venue:
        a, md = venue.fix("A"), venue.fix("MD")
        md.send("V", request("r", ["7203"]))
        depth = Depth().take(md.drain())
        assert venue.ctl("session", "MD")["subscriptions"] == 1
        venue.fault("MD", "silence", seconds=600)  # as if it had stopped reading
        for step in range(600):
            a.order("7203", "buy", 100, 2500 - step % 300)
        eventually(lambda: a.order("7203", "buy", 100, 2500) and "too slowly" in log_of(venue))
        venue.fault("MD", "clear")
        while (message := md.receive()).type == "X":  # with no request of its own
            depth.take([message])
        a.order("7203", "sell", 100, 2600)
        book = venue.ctl("book", "7203", depth=1000)
        assert depth.take([message, *md.drain()]).books["7203"] == {
            (side, level["price"]): level["quantity"]
            for side, levels in (("bid", book["bids"]), ("offer", book["asks"]))
            for level in levels
        }
        noted(venue, "market data: r subscribed to 7203")
        assert not [each for each in stored_traffic(venue) if b"\x01268=" in each.data]
        assert "Traceback" not in venue.errors()


def log_of(venue):
    return jpvenue("logs", "--data", venue.data, "--session", "MD").stdout


def test_a_full_refresh_subscriber_is_told_that_yesterdays_trade_has_gone():
    with venue_of() as rig:
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        a.order()
        a.order({54: 2})
        assert md.ask("V", request("r", ["7203"], more={265: 0}))[0][268] == "1"
        rig.next_day()
        assert [tags(m, 35, 268) for m in md.read()] == [("W", "0")]


def test_a_subscriber_that_overdraws_the_allowance_waits_and_a_trader_does_not(monkeypatch):
    with venue_of() as rig:
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        md.ask("V", request("r", ["7203"]))
        monkeypatch.setattr(Allowance, "wait", 600)
        a.order()
        assert md.arrived() == []
        md.wire.send(b"".join(md.encoder.encode("1", {112: name}) for name in ("one", "two")))
        assert [m.get(112) or m.type for m in md.arrived()] == ["X", "one"]
        assert a.order()[0][150] == "0"


def test_a_turn_that_spends_its_allowance_at_once_still_sends_something(monkeypatch):
    with venue_of() as rig:
        a, md = StrictClient(rig, "A"), StrictClient(rig, "MD")
        md.ask("V", request("r", ["7203"]))
        waits = iter([0])
        monkeypatch.setattr(Allowance, "wait", property(lambda _: next(waits, 600)))
        a.order()
        assert [m.type for m in md.arrived()] == ["X"]


def test_the_allowance_is_a_tenth_of_the_time_and_little_can_be_saved(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(allowance, "time", clock)
    now = 0
    share = Allowance()
    now = 1000
    share.spend(0.12)
    assert share.wait == pytest.approx(1)
    now += 0.75
    assert share.wait == pytest.approx(0.25)
    now += 1
    assert share.wait == 0
