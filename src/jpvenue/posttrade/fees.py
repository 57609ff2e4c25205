"""`report fees`: each day's amounts, cut to the yen, and the month's bill."""

from collections import Counter, defaultdict
from decimal import Decimal
from fractions import Fraction

from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.tables import Report, Row, Table
from jpvenue.posttrade.trades import WORTH_PER_YEN

_Account = tuple[str, str]  # a participant and a market


def report(history: History, last: Day, participant: str | None) -> Report:
    """From the first of the month through the `last` day."""
    earlier = [day for day in history.days_before(last.date) if day >= last.date.replace(day=1)]
    rows: list[Row] = []
    for day in (*map(history.glance, earlier), last):
        rows += daily(history, day) if isinstance(day, Day) else day.fees
    by_day = Table(
        "date participant market value trading_fee bust_fee total",
        [row for row in rows if participant in (None, row[1])],
    )
    bills: dict[str, Counter[str]] = defaultdict(Counter)
    for record in by_day.records():
        bills[record["participant"]].update({key: record[key] for key in by_day.columns[3:]})
    monthly = [(name, *bill.values()) for name, bill in sorted(bills.items())]
    bill = Table("participant value trading_fee bust_fee total", list(monthly))
    return Report({"month": f"{last.date:%Y-%m}"}, {"daily": by_day, "bill": bill})


def daily(history: History, day: Day) -> list[Row]:
    # By rate and discount too, since either can change during a day.
    worth: Counter[tuple[_Account, Decimal | int, Decimal | int]] = Counter()
    for trade in history.trades(day):
        market, fees = trade.key[0], trade.fees
        rate = fees.basis_points.get(market, 0)
        for member in (trade.buyer, trade.seller):
            discount = fees.liquidity_provider_discount_percent if member.liquidity_provider else 0
            worth[(member.id, market), rate, discount] += trade.worth
    values: dict[_Account, Fraction] = defaultdict(Fraction)
    charges: dict[_Account, Fraction] = defaultdict(Fraction)
    for (account, rate, discount), total in worth.items():
        values[account] += (yen := Fraction(total, WORTH_PER_YEN))
        charges[account] += yen * Fraction(rate) / 10_000 * (1 - Fraction(discount) / 100)
    busts: Counter[_Account] = Counter()
    for bust, fees in day.busts_made:
        for name in (
            {bust.at_fault} if bust.at_fault else {bust.buy.participant, bust.sell.participant}
        ):
            busts[name, bust.buy.market] += fees.bust_fee
    return [
        (
            str(day.date),
            *key,
            int(values[key]),
            int(charges[key]),
            busts[key],
            int(charges[key]) + busts[key],
        )
        for key in sorted({*values, *busts})
    ]
