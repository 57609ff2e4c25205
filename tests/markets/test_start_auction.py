"""Articles 9 and 12 of START's business rules."""

import random

import pytest

from jpvenue.core import events
from jpvenue.errors import UsageError
from jpvenue.markets.start import pricing
from jpvenue.markets.start.offline import run_auction
from tests.support.floor import Floor, yen

# Model-derived from the articles; ODX publishes no examples. `b30@1002` buys 30 at 1002, and `s5@`
# sells 5 at market. Reference, orders in time order, price, deciding step, fills, next reference.
WORKED = [
    (1000, "b30@1002 b20@1001 s20@1000 s25@1001 s20@1002", 1001, 1, [30, 15, 20, 25, 0], 1001),
    (1000, "b30@1002 b10@1000 s30@1000 s5@1002", 1001, 2, [30, 0, 30, 0], 1001),
    (1000, "b10@1005 s15@1001", 1001, 3, [10, 10], 1001),
    (1000, "b15@1005 s10@1001", 1005, 3, [10, 10], 1005),
    (1003, "b10@1005 s10@1001", 1003, 4, [10, 10], 1003),
    (1100, "b10@1005 s10@1001", 1005, 4, [10, 10], 1005),
    (900, "b10@1005 s10@1001", 1001, 4, [10, 10], 1001),
    (1100, "b10@1005 b5@1002 s10@1000 s5@1003", 1003, 4, [10, 0, 10, 0], 1003),
    (900, "b10@1005 b5@1002 s10@1000 s5@1003", 1002, 4, [10, 0, 10, 0], 1002),
    (100000, "b4@ b4@ s5@", 100000, 0, [4, 1, 5], 100000),
    (100000, "b10@ s5@115000", 115010, 3, [5, 5], 115010),
    (30000, "b10@ s5@30000", 30005, 3, [5, 5], 30005),
    (1000, "b5@1000 b5@ s7@1000", 1000, 1, [2, 5, 7], 1000),
    (100000, "b1@99900 s1@100300", None, 1, [], 100100),
    (100000, "b1@100100 s1@100130", None, 1, [], 100110),
    (100000, "b1@99800 s1@99810", None, 1, [], 99810),
    (10000, "s1@ s1@11401", None, 1, [], 9950),
    (10000, "b1@ b1@8601", None, 1, [], 10051),
    (100000, "s1@100500 s1@100200", None, 1, [], 100200),
    (100000, "b1@103000 b1@102000", None, 1, [], 101000),
    (100000, "s1@ s1@", None, 1, [], 99000),
    (40000, "b1@ b1@", None, 1, [], 40500),
    (100000, "s1@100500", None, 1, [], 100000),
]
MORE = [
    (10000, "s1@ s1@8501", None, 1, [], 9900),
    (100, "s1@ s1@2", None, 1, [], 2),  # case 2 with no price in between: the order's
    (30050, "s1@ s1@", None, 1, [], 29550),  # the cap uses the tick at today's reference
    (29952, "b1@ b1@", None, 1, [], 30050),  # an off-tick cap moves toward the reference
    (29990, "b1@29998 s1@30005", None, 1, [], 30000),
]


def auction(tmp_path, reference, orders):
    lines = ["id,side,price,quantity"]
    for number, order in enumerate(orders.split()):
        quantity, price = order[1:].split("@")
        lines.append(f"{number},{'buy' if order[0] == 'b' else 'sell'},{price},{quantity}")
    (tmp_path / "orders.csv").write_text("\n".join(lines))
    return run_auction(tmp_path / "orders.csv", yen(reference), "real_estate")


@pytest.mark.parametrize(("reference", "orders", "price", "step", "fills", "after"), WORKED + MORE)
def test_worked_auctions(tmp_path, reference, orders, price, step, fills, after):
    result = auction(tmp_path, reference, orders)
    assert (result["price"], result["step"]) == (price and str(price), step)
    assert result["fills"] == {str(number): size for number, size in enumerate(fills) if size}
    assert (result["quantity"], result["next_reference_price"]) == (sum(fills) // 2, str(after))


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ("b1@100001", "OFF_TICK"),
        ("b1@115010", "PRICE_LIMIT"),
        ("b0@", "quantity"),
        ("b1@x", "price"),
    ],
)
def test_a_bad_row_is_named_by_line(tmp_path, order, message):
    with pytest.raises(UsageError, match=f"line 3: {message}"):
        auction(tmp_path, 100_000, f"s1@ {order}")


def valid_prices(kind, around):
    """Every valid price near one, in hundredths, straight from table 1."""
    if kind == "bond":
        return [price for price in range(around - 12, around + 13) if price > 0]
    table = [(30_000, 1), (50_000, 5), (300_000, 10), (500_000, 50), (10**9, 100)]
    near = range(max(1, around // 100 - 1300), around // 100 + 1300)
    prices = [p * 100 for p in near if p % next(tick for top, tick in table if p <= top) == 0]
    middle = prices.index(around)
    return prices[max(0, middle - 12) : middle + 13]


def literal_reading(orders, prices, reference):
    """Article 9(2), one candidate at a time. Returns the price and the step that settled it."""
    limits = [price for _, price, _ in orders if price]
    candidates = [reference]
    if limits:
        candidates = prices[max(0, prices.index(min(limits)) - 1) : prices.index(max(limits)) + 2]
    buys = {c: sum(q for b, p, q in orders if b and (not p or p >= c)) for c in candidates}
    sells = {c: sum(q for b, p, q in orders if not b and (not p or p <= c)) for c in candidates}
    most = max(min(buys[c], sells[c]) for c in candidates)
    if not most:
        return None, 1, 0
    left = [c for c in candidates if min(buys[c], sells[c]) == most]
    if len(left) == 1:
        return left[0], int(bool(limits)), most
    least = min(abs(buys[c] - sells[c]) for c in left)
    left = [c for c in left if abs(buys[c] - sells[c]) == least]
    heavy_buy = [c for c in left if buys[c] > sells[c]]
    heavy_sell = [c for c in left if buys[c] < sells[c]]
    if len(left) == 1:
        return left[0], 2, most
    if left in (heavy_buy, heavy_sell):
        return (max(left) if heavy_buy else min(left)), 3, most
    low, high = (max(heavy_buy), min(heavy_sell)) if least else (min(left), max(left))
    return max(low, min(reference, high)), 4, most


@pytest.mark.parametrize(
    ("kind", "around"),
    [*(("real_estate", p) for p in (2, 30_000, 50_000, 300_000, 500_000)), ("bond", "99.07")],
)
def test_the_price_agrees_with_a_tick_by_tick_reading(kind, around):
    chance, prices = random.Random(str(around)), valid_prices(kind, yen(around))
    usable = prices[:-1] if prices[0] == 100 else prices[1:-1]
    for _ in range(120):
        reference = chance.choice(usable)
        floor, orders = Floor("start", f"{reference / 100:.2f}", kind=kind), {}
        for number in range(chance.randint(1, 14)):
            if orders and chance.random() < 0.25:
                floor.cancel(name := chance.choice(list(orders)))
                del orders[name]
            else:
                price = None if chance.random() < 0.2 else chance.choice(usable)
                buying, _, size = orders[str(number)] = (
                    chance.random() < 0.5,
                    price,
                    chance.randint(1, 3),
                )
                text = price and f"{price / 100:.2f}"
                floor.order("A", "buy" if buying else "sell", size, text, str(number))
            price, step, quantity = literal_reading(orders.values(), prices, reference)
            listing = floor.listing()
            assert listing.state.indicative_price == price
            assert pricing.explain(listing.book, listing.ticks, price)[0] == step
        floor.clock("11:30")
        trades = floor.of_type(events.Traded)
        assert sum(trade.quantity for trade in trades) == quantity
        assert {trade.price for trade in trades} <= {price}
