"""`report trades` and `report clearing`: the markets that a central counterparty clears."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache

from jpvenue.core.calendar import Calendar
from jpvenue.core.orders import OrderView, Terms
from jpvenue.core.units import price_text, time_text
from jpvenue.posttrade.amounts import clamped_date
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.tables import Report, Row, Table
from jpvenue.posttrade.trades import WORTH_PER_YEN, Trade, clearer

_MARGIN_MONTHS = 6


def margin_due(calendar: Calendar, traded: date) -> date:
    """Trading guide 9(1): the third day, counting the six-month anniversary."""
    years, month = divmod(traded.month - 1 + _MARGIN_MONTHS, 12)
    anniversary = clamped_date(traded.year + years, month + 1, traded.day)
    return calendar.shift(calendar.on_or_before(anniversary), 2)


def sides(day: Day, trades: Iterable[Trade], participant: str | None) -> Report:
    """One row for each side, which names no one else."""
    due, prices = str(margin_due(day.calendar, day.date)), cache(price_text)
    by_clearer: dict[str, list[Row]] = defaultdict(list)
    for clearing, trade, order, amount in _sides(trades, participant):
        terms = order.terms
        by_clearer[clearing].append(
            (
                clearing,
                order.participant,
                trade.match_id,
                time_text(trade.time),
                *trade.key,
                terms.side,
                prices(trade.price),
                trade.quantity,
                amount,
                terms.capacity,
                f"{terms.margin_kind} {terms.margin}" if terms.margin_kind else "cash",
                due if _opens_standardized(terms) else None,
                order.id,
                order.client_id,
                terms.account,
            )
        )
    rows = [row for clearing in sorted(by_clearer) for row in by_clearer[clearing]]
    heading = (
        "clearing_participant participant match_id time market symbol side price quantity amount "
        "capacity margin margin_due order_id clordid account"
    )
    return Report(_facts(day), {"trades": Table(heading, rows)})


def nets(day: Day, trades: Iterable[Trade], participant: str | None) -> Report:
    """A positive net is received; a negative one is delivered or paid."""
    totals: dict[tuple[str, str], list[int]] = defaultdict(lambda: [0, 0, 0])
    positions: Counter[tuple[str, str, str, str]] = Counter()
    for clearing, trade, order, amount in _sides(trades, participant):
        terms, buying = order.terms, order is trade.buy
        total = totals[clearing, terms.symbol]
        total[0 if buying else 1] += trade.quantity
        total[2] += -amount if buying else amount
        if _opens_standardized(terms):
            side = "buy" if buying else "sell"
            positions[clearing, order.participant, terms.symbol, side] += trade.quantity
    by_symbol = Table("clearing_participant symbol bought sold net_quantity net_amount")
    cash: Counter[str] = Counter()
    for (clearing, symbol), (bought, sold, amount) in sorted(totals.items()):
        by_symbol.rows.append((clearing, symbol, bought, sold, bought - sold, amount))
        cash[clearing] += amount
    due = str(margin_due(day.calendar, day.date))
    margin = Table(
        "clearing_participant participant symbol side quantity margin_due",
        [(*key, quantity, due) for key, quantity in sorted(positions.items())],
    )
    money = Table("clearing_participant net_amount", list(cash.items()))
    return Report(_facts(day), {"nets": by_symbol, "cash": money, "standardized_margin": margin})


def _sides(
    trades: Iterable[Trade], participant: str | None
) -> Iterator[tuple[str, Trade, OrderView, int]]:
    for trade in trades:
        if not trade.bilateral:
            amount = trade.worth // WORTH_PER_YEN
            for order, member in trade.sides(participant):
                yield clearer(member), trade, order, amount


def _opens_standardized(terms: Terms) -> bool:
    return terms.margin == "open" and terms.margin_kind == "standardized"


def _facts(day: Day) -> dict[str, str]:
    return {"settlement_date": str(day.settlement_date)}
