"""Whole random days, and the two pieces of arithmetic against naive versions."""

import random
from collections import Counter
from itertools import cycle

import pytest

from jpvenue.core import commands, events
from jpvenue.core.orders import Order, Terms
from jpvenue.core.units import SECOND
from jpvenue.markets.exchange import itayose, priority
from jpvenue.markets.exchange.floor import QUOTE_WIDTHS
from tests.support.floor import Floor, at

CONDITIONS = [{}] * 8 + [{"time_in_force": name} for name in ("ioc", "on_open", "on_close")]


def play_day(seed, small_steps=False, restarts=False):
    chance, floor, names = random.Random(seed), Floor("exchange", 500, "07:55"), []
    centre, spread = 500, chance.choice([6, 15, 40])
    while floor.now < at("15:31"):
        target = floor.now + chance.choice([0, 0, 0, 5, 20, 200, 700]) * SECOND
        target = min(target, floor.now + 15 * SECOND) if at("15:24") < floor.now else target
        while small_steps and floor.now + 17 * SECOND < target:
            floor.now += 17 * SECOND
            floor.do(commands.AdvanceClock())
        floor.now = target
        if restarts:
            floor.restart()
        centre = max(420, min(580, centre + chance.randint(-4, 4)))
        price, size = centre + chance.randint(-spread, spread), 100 * chance.randint(1, 6)
        dice, who, name = chance.random(), chance.choice("ABCDE"), f"n{len(names)}"
        if dice < 0.7 or not names:
            terms = {"order_type": "funari"} if dice < 0.04 else chance.choice(CONDITIONS)
            floor.order(
                who,
                chance.choice(["buy", "sell"]),
                size,
                None if dice > 0.62 else price,
                name,
                **terms,
            )
        elif dice < 0.85:
            floor.cancel(*chance.choice(names[-8:]), name)
        elif dice < 0.99:
            old, who = chance.choice(names[-8:])
            floor.replace(old, name, size, price, who)
        else:
            floor.operate(commands.Halt, until=floor.now + 600 * SECOND)
        names.append((name, who))
        if floor.shown["phase"] == "Open" and not floor.shown["awaiting_auction"]:
            book = floor.listing().book
            assert book.bids.market.quantity == book.asks.market.quantity == 0
            assert not (book.bids.best and book.asks.best_within(book.bids.best.price))
    return floor


@pytest.mark.parametrize("seed", range(40))
def test_a_random_day_keeps_the_rules(seed):
    floor = play_day(seed)
    last, quoted, in_auction = 50_000, None, False
    for event in floor.history:
        if isinstance(event, events.QuoteChanged):
            quoted = event.price
        elif isinstance(event, events.AuctionHeld):
            in_auction = False
        elif isinstance(event, events.Traded):
            basis, time = quoted or last, event.time
            reach = QUOTE_WIDTHS.at(basis) * (2 if time == at("15:30") else 1)
            assert in_auction or abs(event.price - basis) <= reach
            assert 40_000 <= event.price <= 60_000
            at_a_close = time in (at("11:30"), at("15:30"))
            assert (
                at_a_close or at("09:00") <= time < at("11:30") or at("12:30") <= time < at("15:25")
            )
            for order, sign in ((event.buy, 1), (event.sell, -1)):
                if order.terms.price and not (at_a_close and order.terms.order_type == "funari"):
                    assert sign * event.price <= sign * order.terms.price
                assert at_a_close or order.terms.time_in_force != "on_close"
                assert order.filled + order.leaves <= order.terms.quantity
            last, in_auction = event.price, event.incoming is None
    blotters = floor.engine.ledger.blotters.values()
    orders = {o.id: o for blotter in blotters for o in blotter.orders.values()}.values()
    assert (
        sum(o.filled for o in orders if o.buying)
        == sum(o.filled for o in orders if not o.buying)
        > 0
    )
    assert not any(order.leaves for order in orders)


@pytest.mark.parametrize("seed", range(10))
def test_neither_small_steps_nor_restarts_change_a_day(seed):
    history = play_day(seed).history
    assert play_day(seed, small_steps=True).history == history
    assert play_day(seed, restarts=True).history == history


def order(number, buying, price, quantity, participant="A"):
    terms = Terms("X", "buy" if buying else "sell", quantity, price)
    return Order(number, number, "", participant, "", "", terms, buying, price, quantity, number)


def test_the_qualifying_prices_agree_with_the_three_conditions():
    chance = random.Random(1)
    for _ in range(3000):
        book, orders = itayose.new_book(), []
        for number in range(chance.randint(1, 7)):
            price = chance.choice([None, *range(3, 9)])
            orders.append(order(number, chance.random() < 0.5, price, chance.randint(1, 3)))
            book.add(orders[-1])
            match = itayose.find_match(book)
        expected = {}
        for price in range(1, 11):
            sides = [[o for o in orders if o.buying == buying] for buying in (True, False)]
            better = [
                sum(o.leaves for o in side if not o.price or sign * o.price > sign * price)
                for side, sign in zip(sides, (1, -1), strict=True)
            ]
            traded = min(
                b + sum(o.leaves for o in s if o.price == price)
                for b, s in zip(better, sides, strict=True)
            )
            if traded and traded >= max(better):
                expected[price] = traded
        found = range(max(1, match.prices.low), min(10, match.prices.high) + 1) if match else ()
        assert dict.fromkeys(found, match and match.quantity) == expected


def test_dealing_agrees_with_one_lot_at_a_time():
    chance = random.Random(2)
    for _ in range(500):
        orders = [order(n, True, 1, chance.randint(1, 9), chance.choice("ABCD")) for n in range(6)]
        turn, left = priority.new_round(orders), Counter()
        for each in orders:
            left[each.participant] += each.leaves
        dealer = cycle(sorted(left, key=lambda name: -left[name]))
        while left.total():
            lots, expected, got = chance.randint(1, left.total()), Counter(), Counter()
            while expected.total() < lots:
                if left[name := next(dealer)]:
                    left[name], expected[name] = left[name] - 1, expected[name] + 1
            for each, share in priority.deal([o for o in orders if o.leaves], lots, 1, turn):
                each.leaves -= share
                got[each.participant] += share
            assert got == expected
