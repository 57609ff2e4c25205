"""The engine beside a naive book, which is one list that is sorted and copied at will."""

import copy
import random
from dataclasses import dataclass

import pytest

from jpvenue.core import events
from tests.support.floor import Floor

MODES = {"A": "allow", "B": "cancel_newest", "C": "cancel_oldest", "D": "decrement"}


@dataclass
class Naive:
    name: str
    session: str
    buying: bool
    price: int
    left: int
    filled: int = 0

    @property
    def participant(self):
        return "A" if self.session in "AC" else "B"


def opposite(book, order):
    sign = 1 if order.buying else -1
    reachable = [
        o for o in book if o.buying != order.buying and sign * o.price <= sign * order.price
    ]
    return sorted(reachable, key=lambda o: sign * o.price)


def sweep(book, order):
    trades, mode = [], MODES[order.session]
    for resting in opposite(book, order):
        size = min(resting.left, order.left)
        if not size:
            break
        if resting.participant != order.participant or mode == "allow":
            buy, sell = (order, resting) if order.buying else (resting, order)
            trades.append((buy.name, sell.name, f"{size}@{resting.price}"))
            for each in (buy, sell):
                each.left, each.filled = each.left - size, each.filled + size
        elif mode == "decrement":
            resting.left, order.left = resting.left - size, order.left - size
        else:
            (order if mode == "cancel_newest" else resting).left = 0
    return trades


def enter(book, order, condition="day", minimum=0):
    if condition == "post_only" and opposite(book, order):
        return []
    rehearsal = copy.copy(order)
    sweep(copy.deepcopy(book), rehearsal)
    if rehearsal.filled - order.filled < (order.left if condition == "fok" else minimum):
        return []
    trades = sweep(book, order)
    if condition in ("day", "post_only"):
        book.append(order)
    book[:] = [each for each in book if each.left]
    return trades


def step(floor, book, chance, name):
    """Returns the engine's events and the naive book's trades."""
    price, quantity = chance.randint(2496, 2504), 100 * chance.randint(1, 6)
    if book and chance.random() < 0.35:
        old = chance.choice(book)
        if chance.random() < 0.4:
            book.remove(old)
            return floor.cancel(old.name, old.session), []
        price = chance.choice([price, old.price])
        total = old.filled + quantity
        happened = floor.replace(old.name, name, total, price, old.session, post_only=False)
        if price == old.price and quantity < old.left:
            old.name, old.left = name, quantity
            return happened, []
        book.remove(old)
        return happened, enter(
            book, Naive(name, old.session, old.buying, price, quantity, old.filled)
        )
    order = Naive(name, chance.choice("ABCD"), chance.random() < 0.5, price, quantity)
    condition = chance.choice(["day"] * 5 + ["ioc", "fok", "post_only"])
    minimum = chance.randrange(0, quantity + 1, 100) if condition == "ioc" else 0
    terms = {"post_only": True} if condition == "post_only" else {"time_in_force": condition}
    side = "buy" if order.buying else "sell"
    happened = floor.order(order.session, side, quantity, price, name, minimum=minimum, **terms)
    return happened, enter(book, order, condition, minimum)


@pytest.mark.parametrize("seed", range(12))
def test_the_engine_agrees_with_a_naive_book(seed):
    chance, floor, book = random.Random(seed), Floor(), []
    for session, mode in MODES.items():
        floor.admit(session, "A" if session in "AC" else "B", self_trade=mode)
    for number in range(400):
        happened, trades = step(floor, book, chance, f"n{number}")
        assert [each for each in happened if "@" in str(each[-1])] == trades
        if chance.random() < 0.02:
            floor.restart()
        ranked = sorted(book, key=lambda o: (not o.buying, -o.price if o.buying else o.price))
        real = floor.listing().book
        assert [(o.client_id, o.leaves) for o in real.orders()] == [
            (o.name, o.left) for o in ranked
        ]
        assert real.bids.quantity() + real.asks.quantity() == sum(o.left for o in book)
        if real.bids.best and real.asks.best:
            assert real.bids.best.price < real.asks.best.price
    blotters = floor.engine.ledger.blotters.values()
    orders = {o.id: o for blotter in blotters for o in blotter.orders.values()}.values()
    assert all(order.filled + order.leaves <= order.terms.quantity for order in orders)
    traded = sum(trade.quantity for trade in floor.of_type(events.Traded))
    assert sum(o.filled for o in orders if o.buying) == traded > 0
    assert sum(o.filled for o in orders if not o.buying) == traded
