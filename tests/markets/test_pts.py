import pytest

from jpvenue.core import commands
from tests.support.floor import Floor, yen

NEGOTIABLE = {"margin": "open", "margin_kind": "negotiable"}
STANDARDIZED = {"margin": "open", "margin_kind": "standardized"}
CLOSING = {"margin": "close", "margin_kind": "standardized"}


@pytest.fixture
def floor():
    return Floor()


def depth(floor, buying):
    return [
        (level.price // 100, level.quantity) for level in floor.listing().book.side(buying).levels()
    ]


def test_annex_2_first_book():
    floor = Floor(reference=300)
    for quantity, price in ((4000, 302), (15000, 301)):
        floor.sell(quantity, price, f"s{price}")
    for quantity, price in ((3000, 300), (7000, 299), (25000, 298)):
        floor.buy(quantity, price)
    assert floor.buy(5000, 301, "b") == [("accepted", "b"), ("b", "s301", "5000@301")]
    assert depth(floor, False) == [(301, 10000), (302, 4000)]


def test_annex_2_second_book():
    floor = Floor(reference=300)
    for quantity, price in ((4000, 302), (10000, 301)):
        floor.sell(quantity, price)
    for quantity, price in ((3000, 300), (8000, 299), (12000, 298)):
        floor.buy(quantity, price, f"b{price}")
    assert floor.sell(15000, 298, "s") == [
        ("accepted", "s"),
        ("b300", "s", "3000@300"),
        ("b299", "s", "8000@299"),
        ("b298", "s", "4000@298"),
    ]
    assert depth(floor, True) == [(298, 8000)]


@pytest.mark.parametrize(
    ("trades", "allowed", "refused"),
    [
        (["200.8", "201.4", "201.4"], "201.4", "201.3"),
        (["201.9", "201.4"], "201.5", "201.4"),
        ([], "201.1", "201"),
        (["201.4"], "201.4", "201.3"),  # the base price stands in for an earlier one
        (["200.8"], "200.9", "200.8"),
    ],
)
def test_annex_4(trades, allowed, refused):
    floor = Floor(reference=201, short_sale_rule=True)
    for price in trades:
        floor.trade(price)
    assert floor.verdict("short", 100, allowed) == "accepted"
    assert floor.verdict("short", 100, refused) == "SHORT_SALE"
    assert floor.verdict("short_exempt", 100, refused) == "accepted"
    assert floor.verdict("sell", 100, refused) == "accepted"


def test_the_short_sale_rule_starts_at_90_percent_and_lasts_the_day(floor):
    floor.trade("2250.1")
    assert floor.verdict("short", 100, 2200) == "accepted"
    floor.trade(2250)
    floor.do(commands.BustTrade(2))
    floor.trade(2500)
    assert floor.verdict("short", 100, 2400) == "SHORT_SALE"
    floor.clock("2026-12-22T10:00")
    assert floor.verdict("short", 100, 2400) == "accepted"


@pytest.mark.parametrize(
    ("side", "quantity", "terms", "verdict"),
    [
        ("sell", 100, NEGOTIABLE, "SHORT_SALE"),
        ("short_exempt", 5000, NEGOTIABLE, "accepted"),
        ("short_exempt", 5100, NEGOTIABLE, "SHORT_SALE"),
        ("short_exempt", 100, NEGOTIABLE | {"capacity": "principal"}, "SHORT_SALE"),
        ("short_exempt", 5100, {"capacity": "principal"}, "accepted"),
        ("sell", 100, CLOSING, "accepted"),
    ],
)
def test_a_margin_open_sell_is_a_short_sale(side, quantity, terms, verdict):
    assert Floor(short_sale_rule=True).verdict(side, quantity, 2400, **terms) == verdict


@pytest.mark.parametrize(
    ("quantity", "price", "terms", "verdict"),
    [
        (100, "3000.5", {}, "PRICE_LIMIT"),
        (100, "1999.9", {}, "PRICE_LIMIT"),
        (100, "2500.01", {}, "OFF_TICK"),
        (0, 2500, {}, "BAD_QUANTITY"),
        (150, 2500, {}, "LOT_SIZE"),
        (40_000, 2500, {}, "accepted"),
        (40_000, "2500.1", {}, "VALUE_CAP"),
        (1_000_000, 2500, {"raised_cap": True}, "accepted"),
        (1_000_000, "2500.1", {"raised_cap": True}, "VALUE_CAP"),
        (1_100_000, 2000, {"raised_cap": True}, "accepted"),
        (1_100_100, 2000, {"raised_cap": True}, "SIZE_LIMIT"),
        (100, None, {}, "UNSUPPORTED"),
        (100, 2500, {"time_in_force": "on_open"}, "UNSUPPORTED"),
        (100, 2500, {"time_in_force": "ioc", "post_only": True}, "UNSUPPORTED"),
        (100, 2500, {"minimum": 100}, "MINIMUM_QUANTITY"),
        (100, 2500, {"minimum": 200, "time_in_force": "ioc"}, "MINIMUM_QUANTITY"),
        (100, 2500, {"symbol": "Y"}, "UNKNOWN_SYMBOL"),
    ],
)
def test_checks(quantity, price, terms, verdict):
    assert Floor(listed_shares=22_000_000).verdict("buy", quantity, price, **terms) == verdict


@pytest.mark.parametrize(
    ("time", "cash", "margin"),
    [
        ("08:19:59.999", "MARKET_CLOSED", "MARKET_CLOSED"),
        ("08:20", "accepted", "MARGIN_HOURS"),
        ("08:59:59", "accepted", "MARGIN_HOURS"),
        ("09:00", "accepted", "accepted"),
        ("11:29:59", "accepted", "accepted"),
        ("11:30", "accepted", "MARGIN_HOURS"),
        ("12:29:59", "accepted", "MARGIN_HOURS"),
        ("12:30", "accepted", "accepted"),
        ("15:30", "accepted", "MARGIN_HOURS"),
        ("15:59:59", "accepted", "MARGIN_HOURS"),
        ("16:00", "MARKET_CLOSED", "MARKET_CLOSED"),
    ],
)
def test_hours(time, cash, margin):
    floor = Floor(time=time)
    assert floor.verdict("buy", 100, 2500) == cash
    assert floor.verdict("buy", 100, 2500, **CLOSING) == margin


def test_margin_orders_expire_with_their_window_and_the_rest_at_the_close(floor):
    floor.buy(100, 2500, "cash")
    floor.buy(100, 2500, "morning", **CLOSING)
    assert floor.clock("12:30") == [("expired", "morning", 100)]
    floor.buy(100, 2500, "afternoon", **NEGOTIABLE)
    assert floor.clock("15:30") == [("expired", "afternoon", 100)]
    assert floor.clock("16:00") == [("expired", "cash", 100)]


def test_who_and_what_may_trade_on_margin(floor):
    assert floor.verdict("buy", 100, 2500, by="E", **NEGOTIABLE) == "MARGIN_NOT_ALLOWED"
    assert floor.verdict("buy", 100, 2500, margin="open") == "MARGIN_NOT_ALLOWED"
    for spec, barred, allowed in (
        ({"standardized_margin": False}, STANDARDIZED, NEGOTIABLE),
        ({"due_for_delisting": True}, NEGOTIABLE, STANDARDIZED),
    ):
        assert Floor(**spec).verdict("buy", 100, 2500, **barred) == "MARGIN_NOT_ALLOWED"
        assert Floor(**spec).verdict("buy", 100, 2500, **allowed) == "accepted"


@pytest.mark.parametrize(
    ("ban", "covered"),
    [("standardized_sells", {"std"}), ("sells", {"std", "neg"}), ("buys", {"buy"})],
)
def test_a_margin_ban_cancels_and_refuses_what_it_covers(floor, ban, covered):
    orders = {
        "std": ("sell", 2600, STANDARDIZED),
        "neg": ("sell", 2600, NEGOTIABLE),
        "close": ("sell", 2600, CLOSING),
        "buy": ("buy", 2400, NEGOTIABLE),
    }
    for name, (side, price, terms) in orders.items():
        floor.order("A", side, 100, price, name, **terms)

    def refused():
        return {n for n, (s, p, t) in orders.items() if floor.verdict(s, 100, p, **t) != "accepted"}

    assert {name for _, name, _ in floor.operate(commands.SetMarginBan, ban, True)} == covered
    assert refused() == covered
    floor.operate(commands.SetMarginBan, ban, False)
    assert refused() == set()


@pytest.mark.parametrize(
    ("quantity", "terms", "after"),
    [
        (300, {"time_in_force": "ioc"}, [("b", "s", "200@2500"), ("unfilled", "b", 100)]),
        (
            300,
            {"time_in_force": "ioc", "minimum": 200},
            [("b", "s", "200@2500"), ("unfilled", "b", 100)],
        ),
        (400, {"time_in_force": "ioc", "minimum": 300}, [("unfilled", "b", 400)]),
        (300, {"time_in_force": "fok"}, [("unfilled", "b", 300)]),
        (200, {"time_in_force": "fok"}, [("b", "s", "200@2500")]),
        (100, {"post_only": True}, [("post_only", "b", 100)]),
    ],
)
def test_conditions(floor, quantity, terms, after):
    floor.sell(200, 2500, "s")
    floor.sell(200, 2502)
    assert floor.buy(quantity, 2501, "b", **terms) == [("accepted", "b"), *after]


@pytest.mark.parametrize(
    ("mode", "after"),
    [
        ("allow", [("b", "own", "100@2500"), ("b", "other", "100@2500")]),
        ("cancel_newest", [("self-trade", "b", 200)]),
        ("cancel_oldest", [("self-trade", "own", 100), ("b", "other", "100@2500")]),
        (
            "decrement",
            [("self-trade", "own", 100), ("self-trade", "b", 100), ("b", "other", "100@2500")],
        ),
    ],
)
def test_self_trade_prevention_covers_the_participant(floor, mode, after):
    floor.admit("A2", "A", self_trade=mode)
    floor.sell(100, 2500, "own", by="A")
    floor.sell(100, 2500, "other")
    assert floor.buy(200, 2500, "b", by="A2")[1:] == after


@pytest.mark.parametrize("mode", ["cancel_newest", "cancel_oldest", "decrement"])
def test_a_killed_order_changes_nothing(mode):
    floor = Floor(lot=10, trader={"self_trade": mode})
    floor.sell(50, 2500, by="A")
    floor.sell(50, 2500)
    assert floor.buy(100, 2500, "b", time_in_force="fok")[1:] == [("unfilled", "b", 100)]
    assert depth(floor, False) == [(2500, 100)]


def test_a_halt_cancels_and_refuses_until_it_ends(floor):
    floor.buy(100, 2500, "a")
    assert floor.operate(commands.Halt, until=floor.at("10:30")) == [("halt", "a", 100)]
    floor.restart()
    floor.clock("10:29:59")
    assert floor.verdict("buy", 100, 2500) == "HALTED"
    floor.clock("10:30")
    assert floor.verdict("buy", 100, 2500) == "accepted"


@pytest.mark.parametrize(("kind", "tomorrow"), [("all_day", "accepted"), ("timed", "HALTED")])
def test_only_an_open_ended_halt_outlasts_the_day(floor, kind, tomorrow):
    floor.do(commands.Halt("pts", None, kind))
    floor.clock("2026-12-22T10:00")
    assert floor.verdict("buy", 100, 2500) == tomorrow


def test_a_bust_restores_the_last_price_but_not_the_quantity(floor):
    floor.trade(2490)
    floor.buy(300, 2510, "a")
    floor.sell(100, 2510)
    assert floor.do(commands.BustTrade(2)) == [("busted", 2)]
    assert (floor.history[-1].buy.filled, floor.history[-1].buy.leaves) == (0, 200)
    assert floor.shown["last_price"] == "2490"
    assert floor.replace("a", "b", 300, 2509) == [("replaced", "b", 200)]
    assert floor.do(commands.BustTrade(2))[0][0] == "refused"


def test_the_base_price_carries_over_until_it_is_set(floor):
    floor.trade(2600)
    floor.clock("2026-12-22T10:00")
    floor.operate(commands.SetReferencePrice, yen(1000), next_day=True)
    assert floor.shown["reference_price"] == "2500"
    floor.buy(100, 2000, "low")
    assert floor.operate(commands.SetReferencePrice, yen(2900)) == [("limits_changed", "low", 100)]
    floor.clock("2026-12-23T10:00")
    assert (floor.shown["lower_limit"], floor.shown["upper_limit"]) == ("700", "1300")
