"""`report liquidity`: the days on which START's designated liquidity providers quoted.

Enforcement rules, article 11(3), asks for limit orders on about half of a week's business days.
"""

from collections import Counter, defaultdict
from datetime import timedelta

from jpvenue.core import events
from jpvenue.posttrade.day import START, Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.tables import Report, Row, Table

_KINDS = frozenset({events.ParticipantDescribed, events.OrderAccepted})
_COUNTS = ("bids", "offers", "market_orders")


def report(history: History, last: Day, participant: str | None) -> Report:
    """From Monday through the `last` day."""
    monday = last.date - timedelta(days=last.date.weekday())
    earlier = history.days_before(last.date, since=monday)
    rows: list[Row] = []
    for day in (*map(history.glance, earlier), last):
        rows += daily(history, day) if isinstance(day, Day) else day.quotes
    rows = [row for row in rows if participant in (None, row[1])]
    designated: dict[str, set[str]] = defaultdict(set)
    quoted: dict[str, set[str]] = defaultdict(set)
    for when, name, _, bids, offers, _ in rows:
        designated[name].add(when)
        quoted[name] |= {when} if bids or offers else set()
    weekly = Table("participant days_designated days_quoted about_half dates")
    for name, days in sorted(designated.items()):
        dates = sorted(quoted[name])
        enough = len(dates) >= max(1, len(days) // 2)
        weekly.rows.append((name, len(days), len(dates), enough, " ".join(dates) or None))
    by_day = Table(f"date participant symbol {' '.join(_COUNTS)}", rows)
    return Report({"week_from": str(monday)}, {"weekly": weekly, "daily": by_day})


def daily(history: History, day: Day) -> list[Row]:
    """The orders entered while designated. A provider with none has a row with no symbol."""
    if not (day.providers and day.calendar.is_open(day.date)):
        return []
    designated: dict[str, bool] = {}
    orders: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for event in history.reader.events(history.days[day.date], _KINDS):
        if isinstance(event, events.ParticipantDescribed):
            designated[event.participant.id] = event.participant.liquidity_provider
        elif isinstance(event, events.OrderAccepted):
            order, terms = event.order, event.order.terms
            if order.market == START and designated[order.participant]:
                side = "bids" if terms.side == "buy" else "offers"
                orders[order.participant, terms.symbol][
                    side if terms.price else "market_orders"
                ] += 1
    silent = day.providers - {name for name, _ in orders}
    orders |= {(name, ""): Counter() for name in silent}
    return [
        (str(day.date), name, symbol or None, *(counts[key] for key in _COUNTS))
        for (name, symbol), counts in sorted(orders.items())
    ]
