"""START's settlement notice for a day, and each correction of it."""

from dataclasses import dataclass, field
from datetime import date

from jpvenue.core import events
from jpvenue.core.calendar import Calendar
from jpvenue.core.units import japan_time, price_text
from jpvenue.posttrade import allocation
from jpvenue.posttrade.allocation import Delivery, Payment, Positions
from jpvenue.posttrade.day import START, Day, is_close_of_start
from jpvenue.posttrade.history import History
from jpvenue.posttrade.obligations import Obligation, Status
from jpvenue.posttrade.totals import BY_THE_CLOSE


@dataclass
class Notice:
    trade_date: date
    number: int = 0  # until the first
    obligations: dict[str, Obligation] = field(default_factory=dict)
    withdrawn: list[Obligation] = field(default_factory=list)  # changed or gone since
    deliveries: list[Delivery] = field(default_factory=list)  # in all, settled or not

    def draw_up(self, positions: Positions, calendar: Calendar, number: int, today: date) -> None:
        """An obligation whose terms stay the same keeps its confirmations. One that has settled
        stays as it is, and any difference becomes a new one.
        """
        confirm_by = calendar.shift_settlement(self.trade_date, 1)
        due = calendar.settlement_date(self.trade_date)
        status: Status = "notified" if number else "provisional"
        earlier = {o.terms: o for o in self.obligations.values() if o.status != "settled"}
        self.obligations = {o.id: o for o in self.obligations.values() if o.status == "settled"}
        self.number, self.deliveries = number, list(positions.deliveries(due))
        if is_late := number > 1 and today >= due:  # a bust, once settlement was due
            confirm_by = due = calendar.shift_settlement(today, 1)
        for terms in self._left_to_settle():
            new = Obligation(self._name(terms), terms, confirm_by, due, status, number or 1)
            if (old := earlier.pop(terms, None)) is not None:
                new.status, new.confirmed_by = old.status, old.confirmed_by
            kept = old if old and (old.due == due or is_late) else new
            self.obligations[kept.id] = kept
        self.withdrawn += earlier.values()

    def _left_to_settle(self) -> list[Delivery | Payment]:
        settled = [each.terms for each in self.obligations.values()]
        delivered = [each for each in settled if isinstance(each, Delivery)]
        paid = [each for each in settled if isinstance(each, Payment)]
        tokens = allocation.left_to_deliver(self.deliveries, delivered)
        return [*tokens, *allocation.payments(self.deliveries, paid)]

    def is_open_for(self, auction: tuple[int, str], parties: set[str]) -> bool:
        """True while these have tokens of that auction and symbol to move, or money for them."""
        obligations = self.obligations.values()
        # Once a pair has paid, any later payment between them is for a trade that was busted.
        paid = [
            o.parties for o in obligations if o.status == "settled" and type(o.terms) is Payment
        ]
        pairs = [{d.giver, d.taker} for d in self.deliveries if d[:2] == auction]
        pairs = [pair for pair in pairs if pair not in paid]
        return any(
            each.parties in pairs if isinstance(each.terms, Payment) else each.terms[:2] == auction
            for each in obligations
            if each.status != "settled" and each.parties & parties
        )

    def advance(self, event: events.ObligationsAdvanced) -> None:
        for step in event.steps:
            obligation = self.obligations.get(step.id)
            if obligation and obligation.size == (step.quantity, step.amount):
                obligation.take(step)

    def _name(self, terms: Delivery | Payment) -> str:
        what = "cash"
        if isinstance(terms, Delivery):
            what = f"{terms.symbol}:{terms.auction or f'at-{price_text(terms.price)}'}"
        name = f"{self.trade_date}:{what}:{terms.giver}:{terms.taker}"
        return f"{name}:{self.number}" if name in self.obligations else name


def notice(history: History, day: Day) -> Notice:
    """The first is made as START closes. A bust, a new settlement date or an auction in added
    hours then makes a corrected one. A step counts toward the notice that stood when it was taken.
    """
    netted, busted = history.netted(day)
    latest, calendar, positions = Notice(day.date), Calendar(), Positions()
    positions.include(netted.pop(BY_THE_CLOSE, ()))
    for event in day.timeline:
        today = japan_time(event.time).date()
        if not latest.number and (is_close_of_start(event) or today > day.date):
            latest.draw_up(positions, calendar, 1, today)
        changed = False
        match event:
            case events.CalendarChanged(calendar=new):
                changed = new.settlement_date(day.date) != calendar.settlement_date(day.date)
                calendar = new
            case events.AuctionHeld() if event.time in netted:
                positions.include(netted.pop(event.time))
                changed = True
            case events.TradeBusted() if trade := busted.get(event.trade.match_id):
                positions.add(trade, -1)
                changed = True
            case events.ObligationsAdvanced():
                latest.advance(event)
        if changed and latest.number:
            latest.draw_up(positions, calendar, latest.number + 1, today)
    if not latest.number:
        latest.draw_up(positions, calendar, int(START in day.participants_at_close), day.date)
    for each in latest.obligations.values():
        if each.status != "settled":  # its day may have been closed since
            each.due = history.calendar.settling_on_or_after(each.due)
    return latest
