import pytest

from jpvenue.core import commands, events
from tests.support.floor import Floor


@pytest.fixture
def floor():
    return Floor()


def test_lowering_the_quantity_keeps_the_place(floor):
    floor.buy(300, 2500, "first")
    floor.buy(100, 2500, "second")
    assert floor.replace("first", "less", 100, 2500) == [("replaced", "less", 100)]
    assert floor.sell(100, 2500, "s")[1:] == [("less", "s", "100@2500")]


def test_raising_the_quantity_goes_to_the_back(floor):
    floor.buy(100, 2500, "first")
    floor.buy(100, 2500, "second")
    floor.replace("first", "more", 200, 2500)
    assert floor.sell(100, 2500, "s")[1:] == [("second", "s", "100@2500")]


def test_an_amended_quantity_includes_the_fills():
    floor = Floor(lot=10)
    floor.buy(100, 2500, "a")
    floor.sell(40, 2500)
    assert floor.replace("a", "b", 100, 2499) == [("replaced", "b", 60)]
    assert floor.replace("b", "c", 30, 2499) == [("change rejected", "BAD_QUANTITY")]
    assert floor.replace("b", "d", 40, 2499) == [("replaced", "d", 0)]
    assert floor.history[-1].order.status == "filled"
    assert floor.listing().orders() == []


@pytest.mark.parametrize(
    ("quantity", "price", "changes", "code"),
    [
        (150, 2500, {}, "LOT_SIZE"),
        (100, 3001, {}, "PRICE_LIMIT"),
        (100, "2500.05", {}, "OFF_TICK"),
        (40100, 2500, {}, "VALUE_CAP"),
        (100, 2500, {"side": "sell"}, "NOT_AMENDABLE"),
        (100, 2500, {"capacity": "principal"}, "NOT_AMENDABLE"),
    ],
)
def test_a_rejected_amendment_leaves_the_order_untouched(floor, quantity, price, changes, code):
    floor.buy(100, 2500, "a")
    floor.buy(100, 2500, "behind")
    assert floor.replace("a", "b", quantity, price, **changes) == [("change rejected", code)]
    assert floor.sell(100, 2500, "s")[1:] == [("a", "s", "100@2500")]


def test_an_amendment_can_trade(floor):
    floor.sell(100, 2501, "s")
    floor.buy(200, 2500, "a")
    assert floor.replace("a", "b", 200, 2502) == [("replaced", "b", 200), ("b", "s", "100@2501")]


def test_a_reused_id_is_rejected_before_any_matching(floor):
    floor.buy(100, 2500, "a")
    assert floor.sell(100, 2500, "a", by="A") == [("rejected", "DUPLICATE_CLORDID")]
    assert floor.replace("a", "a", 200, 2500) == [("change rejected", "DUPLICATE_CLORDID")]
    assert floor.sell(200, 2500, "a") == [("accepted", "a"), ("a", "a", "100@2500")]


def test_a_resent_request_is_answered_and_not_repeated(floor):
    floor.buy(100, 2500, "a")
    floor.buy(100, 9999, "bad")
    floor.replace("a", "b", 200, 2500)
    floor.replace("b", "worse", 200, 9999)
    assert floor.buy(100, 2500, "a", resent=True) == [("status", "b", "replaced")]
    assert floor.buy(100, 9999, "bad", resent=True) == [("status", "bad", "rejected")]
    assert floor.replace("a", "b", 200, 2500, resent=True) == [("status", "b", "replaced")]
    again = floor.replace("b", "worse", 200, 9999, resent=True)
    assert again == [("change rejected", "PRICE_LIMIT")]
    assert floor.buy(100, 2500, "unseen", resent=True) == [("accepted", "unseen")]


def test_only_the_latest_id_names_an_order_and_only_in_its_own_session(floor):
    floor.buy(100, 2500, "a")
    floor.replace("a", "b", 200, 2500)
    assert floor.cancel("a") == [("change rejected", "STALE_CLORDID")]
    assert floor.cancel("b", by="B") == [("change rejected", "UNKNOWN_ORDER")]
    assert floor.cancel("b", name="c") == [("requested", "c", 200)]
    assert floor.cancel("c") == [("change rejected", "TOO_LATE")]


def test_the_open_order_limit():
    floor = Floor(trader={"open_order_limit": 1})
    floor.buy(100, 2500, "a")
    assert floor.buy(100, 2500) == [("rejected", "OPEN_ORDER_LIMIT")]
    floor.cancel("a")
    assert floor.buy(100, 2500, "b") == [("accepted", "b")]


def test_client_ids_are_free_again_next_day_but_the_venues_are_not(floor):
    floor.buy(100, 2500, "a")
    floor.clock("2026-12-22T10:00")
    assert floor.buy(100, 2500, "a") == [("accepted", "a")]
    first, second = (event.order for event in floor.of_type(events.OrderAccepted))
    assert first.id < second.id
    assert first.report_id < second.report_id


def test_the_operator_cancels_by_order_session_or_participant(floor):
    floor.admit("A2", "A")
    for name, session in (("1", "A"), ("2", "A"), ("3", "A2"), ("4", "A2"), ("5", "B")):
        floor.buy(100, 2500, name, by=session)
    cancel = commands.CancelOrders
    assert floor.do(cancel("operator", order_id=3)) == [("operator", "3", 100)]
    assert floor.do(cancel("operator", session="A2")) == [("operator", "4", 100)]
    assert [each[1] for each in floor.do(cancel("operator", participant="A"))] == ["1", "2"]
    assert floor.do(cancel("operator", order_id=3))[0][0] == "refused"
