"""Finds a trade that the engine has forgotten, so that it can still be busted."""

from collections.abc import Iterator
from datetime import date

from jpvenue.core import events
from jpvenue.core.calendar import Calendar
from jpvenue.core.commands import EarlierTrade
from jpvenue.core.orders import OrderView
from jpvenue.core.units import japan_time
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import match_name, order_name
from jpvenue.posttrade.history import History


def unsettled_trade(
    history: History, match_id: int, today: date, calendar: Calendar
) -> EarlierTrade | None:
    """None if there is no such standing trade, or if its settlement date has come."""
    reader, days = history.reader, history.days
    recent = [days[day] for day in days if calendar.settlement_date(day) > today]
    within = range(recent[0].start, recent[-1].stop) if recent else range(0)
    trade = None
    for event in _mentioning(reader, match_name(match_id), within):
        if isinstance(event, events.Traded) and event.match_id == match_id:
            trade = event
        elif isinstance(event, events.TradeBusted) and event.trade.match_id == match_id:
            return None
    # A closure does not put off a settlement that has begun.
    if trade is None or history.outline(japan_time(trade.time).date()).settlement_date <= today:
        return None
    buy, sell = (_as_last_reported(reader, order, within) for order in (trade.buy, trade.sell))
    return EarlierTrade(trade, buy, sell)


def _as_last_reported(reader: JournalReader, order: OrderView, within: range) -> OrderView:
    for event in _mentioning(reader, order_name(order.id), within):
        for view in (getattr(event, name, None) for name in ("order", "buy", "sell")):
            if view is not None and view.id == order.id:
                order = view
    return order


def _mentioning(reader: JournalReader, name: str, within: range) -> Iterator[events.Event]:
    for batch in reader.mentioning([name], within):
        yield from reader.events(range(batch, batch + 1))
