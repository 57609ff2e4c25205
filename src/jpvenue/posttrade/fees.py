"""`report fees`: each day's amounts, cut to the yen, and the month's bill."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import chain

from jpvenue.core import events
from jpvenue.core.reference import HOUSE
from jpvenue.posttrade import notices
from jpvenue.posttrade.day import START, Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.tables import Report, Row, Table
from jpvenue.posttrade.trades import WORTH_PER_YEN

_Account = tuple[str, str]  # a participant and a market
_AMOUNTS = "value trading_fee bust_fee total settlement_fee"


def report(history: History, last: Day, participant: str | None) -> Report:
    """From the first of the month through the `last` day."""
    earlier = history.days_before(last.date, since=last.date.replace(day=1))
    for when in (*earlier, last.date):
        history.summarize(when)
    rows: list[Row] = []
    for day in chain(map(history.glance, earlier), [last]):
        rows += daily(history, day) if isinstance(day, Day) else day.fees
    by_day = Table(
        f"date participant market {_AMOUNTS}", [r for r in rows if participant in (None, r[1])]
    )
    bills: dict[str, Counter[str]] = defaultdict(Counter)
    for record in by_day.records():
        bills[record["participant"]].update({key: record[key] for key in by_day.columns[3:]})
    if basic := last.policy.fees.basic_fee:
        for name in last.members - {HOUSE}:
            if participant in (None, name):
                bills[name].update(basic_fee=basic, total=basic)
    bill = Table(f"participant {_AMOUNTS} basic_fee")
    bill.rows += ((name, *(bills[name][key] for key in bill.columns[1:])) for name in sorted(bills))
    return Report({"month": f"{last.date:%Y-%m}"}, {"daily": by_day, "bill": bill})


def daily(history: History, day: Day) -> list[Row]:
    values, trading = _trading(history, day)
    settlement, busts = _settlement(history, day), Counter[_Account]()
    for bust, fees in day.busts_made:
        for account in _payers(bust):
            busts[account] += fees.bust_fee
    rows: list[Row] = []
    for key in sorted({*values, *busts, *settlement}):
        traded, settled = int(trading[key]), int(settlement[key])
        total = traded + busts[key] + settled
        rows.append((str(day.date), *key, int(values[key]), traded, busts[key], total, settled))
    return rows


def _trading(history: History, day: Day) -> tuple[dict[_Account, Fraction], ...]:
    """The value traded, and the fee on it."""
    values: dict[_Account, Fraction] = defaultdict(Fraction)
    charges: dict[_Account, Fraction] = defaultdict(Fraction)
    for name, market, rate, discount, worth in history.turnover(day):
        values[name, market] += (yen := Fraction(worth, WORTH_PER_YEN))
        charges[name, market] += yen * Fraction(rate) / 10_000 * (1 - Fraction(discount) / 100)
    return values, charges


def _settlement(history: History, day: Day) -> dict[_Account, Fraction]:
    """Market outline, II.7: it falls on the participants that settle."""
    charges: dict[_Account, Fraction] = defaultdict(Fraction)
    fees = day.fees_at_close.get(START, day.policy.fees)
    if rate := Fraction(fees.settlement_basis_points):
        for delivery in notices.notice(history, day).deliveries:
            for name in (delivery.giver, delivery.taker):
                charges[name, START] += delivery.principal * rate / 10_000
    return charges


def _payers(bust: events.TradeBusted | events.CorrectionBusted) -> Iterator[_Account]:
    """Market outline, IV.11."""
    if bust.venue_at_fault:
        return
    if isinstance(bust, events.CorrectionBusted):
        yield bust.booked.participant, bust.booked.market
    else:
        names = {bust.at_fault} if bust.at_fault else {bust.buy.participant, bust.sell.participant}
        yield from ((name, bust.buy.market) for name in names)
