"""Fills on demand, and the reset."""

import pytest

from jpvenue.core import commands, events
from tests.support.floor import Floor, yen


def fill(floor, name, quantity=None, price=None):
    order = floor.engine.ledger.blotters["A"].orders[name]
    return floor.do(commands.FillOrder(order.id, quantity, yen(price)))


def test_it_trades_with_that_order_whatever_stands_before_it():
    floor = Floor()
    floor.buy(100, 2501, "better", by="B")
    floor.buy(100, 2500, "earlier", by="B")
    floor.buy(300, 2500, "mine")
    assert fill(floor, "mine", 100)[1][::2] == ("mine", "100@2500")
    assert fill(floor, "mine", price=2490)[1][::2] == ("mine", "200@2490")
    assert [order.client_id for order in floor.listing().orders()] == ["better", "earlier"]
    assert floor.shown["last_price"] == "2490"
    assert [trade.incoming for trade in floor.of_type(events.Traded)] == ["sell", "buy"]


@pytest.mark.parametrize(
    ("quantity", "price", "reason"),
    [
        (400, None, "has only 300 open"),
        (150, None, "not a multiple of the lot"),
        (None, 2501, "is a buy at 2500, so it cannot trade at 2501"),
        (None, "2499.95", "not a multiple of the tick"),
        (None, 1999, "outside 2000-3000"),
    ],
)
def test_a_fill_keeps_to_the_order_and_the_rules(quantity, price, reason):
    floor = Floor()
    floor.buy(300, 2500, "a")
    [(verdict, text)] = fill(floor, "a", quantity, price)
    assert (verdict, reason in text) == ("refused", True)
    assert floor.listing().book.bids.quantity() == 300


def test_post_only_never_takes_and_funari_has_no_limit():
    floor = Floor()
    floor.buy(100, 2500, "a", post_only=True)
    assert "trades only at its own price" in fill(floor, "a", price=2499)[0][1]
    floor = Floor("exchange")
    floor.buy(100, 2500, "a", order_type="funari")
    assert fill(floor, "a", price=2501)[1][2] == "100@2501"


def test_an_order_that_is_unknown_ended_or_halted_is_refused():
    floor = Floor("exchange")
    floor.buy(100, 2500, "gone")
    floor.cancel("gone")
    floor.buy(100, 2500, "held")
    floor.operate(commands.Halt)
    assert fill(floor, "gone") == [("refused", "order 1 has ended: it is canceled")]
    assert "X is halted" in fill(floor, "held")[0][1]
    assert "no order of today has the OrderID 99" in floor.do(commands.FillOrder(99))[0][1]


def test_on_the_exchange_a_fill_gives_the_session_its_first_price():
    floor = Floor("exchange")
    floor.buy(200, None, "a")
    assert floor.shown["quote"]["side"] == "bid"
    assert fill(floor, "a")[1][::2] == ("a", "200@2500")
    assert (floor.shown["quote"], floor.shown["awaiting_auction"]) == (None, False)


def test_on_start_a_fill_leaves_the_auction_to_the_rest():
    floor = Floor("start", 1000)
    floor.buy(10, 1000, "a")
    floor.sell(10, 1000, "b")
    fill(floor, "a", 4, 990)
    assert floor.shown["indicative_quantity"] == 6
    assert floor.clock("11:30") == [("a", "b", "6@1000")]
    assert [trade.auction for trade in floor.of_type(events.Traded)] == [0, 1]
    floor.buy(1, 1000, "late")
    assert "takes no orders" in floor.do(commands.FillOrder(2))[0][1]


@pytest.mark.parametrize(("market", "lot"), [("pts", 100), ("exchange", 100), ("start", 1)])
def test_after_a_reset_an_instrument_is_as_on_its_first_day(market, lot):
    floor = Floor(market)
    first_day = floor.shown
    floor.buy(lot, 2200, "a")
    fill(floor, "a")  # over 10% down, which sets off the short-sale rule
    floor.operate(commands.SetLimitWidths, yen(600), yen(600))
    floor.operate(commands.SetReferencePrice, yen(2400), next_day=True)
    if market == "start":
        floor.operate(commands.Restrict, "market_orders", True)
    else:
        floor.operate(commands.SetMarginBan, "buys", True)
    floor.do(commands.SetHours(market, floor.engine.ledger.next_day, ()))
    floor.buy(lot, 2100, "left")
    floor.list("Y", market, 100)
    floor.do(commands.Halt(market, "Y"))

    assert floor.do(commands.ResetMarkets()) == [("operator", "left", lot)]
    floor.restart()
    assert floor.clock("2026-12-22T10:00") == []
    assert floor.shown == first_day
    assert floor.engine.markets[market].listings["Y"].summary()["halt"] is None
    floor.operate(commands.SetReferencePrice, yen(2400))
    floor.clock("2026-12-23T10:00")
    assert floor.shown["reference_price"] == "2400"
