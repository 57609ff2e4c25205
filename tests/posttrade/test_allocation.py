import random
from collections import Counter
from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest

from jpvenue.core import commands
from jpvenue.core.calendar import Calendar
from jpvenue.core.reference import Instrument, Participant
from jpvenue.posttrade import allocation
from jpvenue.posttrade.amounts import accrued_interest
from jpvenue.posttrade.clearing import margin_due
from jpvenue.posttrade.trades import trades_among
from tests.support.floor import Floor

BOND = {
    "kind": "bond",
    "face": 100_000,
    "coupon_percent": Decimal("1.85"),
    "coupon_dates": ("03-24", "09-24"),
    "issue_date": date(2026, 4, 1),
}


def settle(floor):
    floor.clock("15:00")
    trades, positions = list(trades_among(floor.history)), allocation.Positions()
    for trade in trades:
        positions.add(trade)
    deliveries = list(positions.deliveries(date(2026, 12, 23)))
    return trades, deliveries, allocation.payments(deliveries)


@pytest.mark.parametrize(
    ("settles", "yen"),
    [
        ("2026-04-11", 506),  # 10 days from the issue: 1,000,000 x 1.85% x 10 / 365
        ("2026-09-23", 8869),  # 175 days
        ("2026-09-24", 0),  # a coupon date
        ("2026-09-25", 50),
        ("2027-01-04", 5169),  # 102 days
        ("2028-03-01", 8058),  # 159 days, with 29 February
    ],
)
def test_accrued_interest(settles, yen):
    bond = Instrument("B", "start", **BOND)
    assert accrued_interest(bond, 1_000_000, date.fromisoformat(settles)) == yen


@pytest.mark.parametrize(
    ("traded", "due"),
    [
        ("2026-12-21", "2027-06-23"),
        ("2027-08-31", "2028-03-02"),  # there is no 31 February, so the 29th
        ("2026-08-31", "2027-03-02"),  # 28 February is a Sunday, so Friday the 26th
        ("2026-07-01", "2027-01-05"),  # 1 January is closed, so 30 December
    ],
)
def test_a_standardized_positions_due_date(traded, due):
    assert str(margin_due(Calendar(), date.fromisoformat(traded))) == due


def test_the_largest_are_paired_first_and_a_quasi_participant_counts_as_its_clearer():
    floor = Floor("start", 1000)
    floor.do(commands.AdmitParticipant(Participant("E", clears_through="A")))
    for name, side, quantity in (
        ("A", "sell", 50),
        ("E", "buy", 10),
        ("B", "sell", 20),
        ("D", "buy", 30),
        ("C", "buy", 30),
    ):
        floor.order(name, side, quantity, 1000)
    floor.clock("12:00")
    floor.buy(40, 1100, by="A")
    floor.sell(40, 1100, by="C")
    _, deliveries, payments = settle(floor)
    assert [d[:5] for d in deliveries] == [
        (1, "X", "A", "C", 30),
        (1, "X", "A", "D", 10),
        (1, "X", "B", "D", 20),
        (2, "X", "C", "A", 40),
    ]
    assert payments == [("A", "C", 14_000), ("D", "A", 10_000), ("D", "B", 20_000)]


@pytest.mark.parametrize("seed", range(20))
def test_tokens_and_cash_add_up(seed):
    chance, floor = random.Random(seed), Floor("start", 1000)
    floor.list("BOND", "start", 100, **BOND | {"face": 777})
    floor.do(commands.AdmitParticipant(Participant("E", clears_through="A")))
    for time in ("10:00", "12:00"):
        floor.clock(time)
        for _ in range(40):
            symbol, price = chance.choice(
                [("X", chance.randint(995, 1005)), ("BOND", f"99.{chance.randint(90, 99)}")]
            )
            floor.order(
                chance.choice("ABCDE"),
                chance.choice(["buy", "sell"]),
                chance.randint(1, 50),
                price,
                symbol=symbol,
            )
    trades, deliveries, payments = settle(floor)
    tokens, cash, slack = Counter(), Counter(), Counter()
    for trade in trades:
        each = Fraction(trade.price, 100)
        if trade.key[1] == "BOND":
            each = 777 * (each / 100 + Fraction(185, 10_000) * 90 / 365)
        for order, sign in ((trade.buy, 1), (trade.sell, -1)):
            name = order.participant.replace("E", "A")
            tokens[name, trade.auction, trade.key[1]] += sign * trade.quantity
            cash[name] -= sign * trade.quantity * each
    for delivery in deliveries:
        for name, sign in ((delivery.taker, 1), (delivery.giver, -1)):
            tokens[name, delivery.auction, delivery.symbol] -= sign * delivery.quantity
            slack[name] += 2 * (delivery.symbol == "BOND")
    for payment in payments:
        cash[payment.giver] += payment.amount
        cash[payment.taker] -= payment.amount
    assert set(tokens.values()) == {0}
    assert all(abs(cash[name]) <= slack[name] for name in cash)
    assert all(each.giver != each.taker for each in (*deliveries, *payments))
    assert len({frozenset(payment[:2]) for payment in payments}) == len(payments) > 0
