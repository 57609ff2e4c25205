"""START's settlement notice for a day, and each correction of it."""

from collections import deque
from dataclasses import dataclass, field
from datetime import date

from jpvenue.core import events
from jpvenue.core.calendar import Calendar
from jpvenue.core.units import NEVER, japan_time, price_text
from jpvenue.posttrade import allocation
from jpvenue.posttrade.allocation import Delivery, Payment, Positions
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.obligations import Obligation, Status
from jpvenue.posttrade.trades import Trade

MARKET = "start"


@dataclass
class Notice:
    trade_date: date
    number: int = 0  # until the first
    obligations: dict[str, Obligation] = field(default_factory=dict)
    withdrawn: list[Obligation] = field(default_factory=list)  # changed or gone since

    def draw_up(self, positions: Positions, calendar: Calendar, number: int) -> None:
        """An obligation whose terms stay the same keeps its confirmations."""
        confirm_by = calendar.shift(self.trade_date, 1)
        due = calendar.settlement_date(self.trade_date)
        status: Status = "notified" if number else "provisional"
        earlier = {each.terms: each for each in self.obligations.values()}
        self.number, self.obligations = number, {}
        owed = list(positions.deliveries(due))
        everything: list[Delivery | Payment] = [*owed, *allocation.payments(owed)]
        for terms in everything:
            new = Obligation(self._name(terms), terms, confirm_by, due, status, number or 1)
            if (old := earlier.pop(terms, None)) is not None:
                new.status, new.confirmed_by = old.status, old.confirmed_by
            self.obligations[new.id] = old if old and old.due == due else new
        self.withdrawn += earlier.values()

    def advance(self, event: events.ObligationsAdvanced) -> None:
        for step in event.steps:
            obligation = self.obligations.get(step.id)
            if obligation and obligation.size == (step.quantity, step.amount):
                obligation.take(step)

    def _name(self, terms: Delivery | Payment) -> str:
        what = "cash"
        if isinstance(terms, Delivery):
            what = f"{terms.symbol}:{terms.auction or f'at-{price_text(terms.price)}'}"
        return f"{self.trade_date}:{what}:{terms.giver}:{terms.taker}"


def notice(history: History, day: Day) -> Notice:
    """The first is made as START closes. A bust, a new settlement date or an auction in added
    hours then makes a corrected one. A step counts toward the notice that stood when it was taken.
    """
    positions, added, busted = _read(history, day)
    latest, calendar = Notice(day.date), Calendar()
    for event in day.timeline:
        if not latest.number and (_is_close(event) or japan_time(event.time).date() > day.date):
            latest.draw_up(positions, calendar, 1)
        changed = False
        match event:
            case events.CalendarChanged(calendar=new):
                changed = new.settlement_date(day.date) != calendar.settlement_date(day.date)
                calendar = new
            case events.AuctionHeld():
                while added and added[0].time <= event.time:
                    positions.add(added.popleft())
                    changed = True
            case events.TradeBusted() if trade := busted.get(event.trade.match_id):
                positions.add(trade, -1)
                changed = True
            case events.ObligationsAdvanced():
                latest.advance(event)
        if changed and latest.number:
            latest.draw_up(positions, calendar, latest.number + 1)
    if not latest.number:
        latest.draw_up(positions, calendar, int(MARKET in day.participants_at_close))
    return latest


def _read(history: History, day: Day) -> tuple[Positions, deque[Trade], dict[int, Trade]]:
    """The positions at the close, the trades made after it, and those busted after it."""
    close = next((event.time for event in day.timeline if _is_close(event)), NEVER)
    positions, added, busted = Positions(), deque[Trade](), {}
    for trade in history.bilateral_trades(day):
        if trade.time <= close:
            positions.add(trade)
        else:
            added.append(trade)
        if trade.match_id in day.late_busts:
            busted[trade.match_id] = trade
    return positions, added, busted


def _is_close(event: events.Event) -> bool:
    return isinstance(event, events.MarketPhaseChanged) and event.final and event.market == MARKET
