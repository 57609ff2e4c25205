"""Which days' settlement or reference data an event touches, so that readers can find it."""

from datetime import date, timedelta

from jpvenue.core import events
from jpvenue.core.units import japan_time
from jpvenue.journal.records import Step

_USUAL = {events.OrderAccepted, events.OrderCanceled, events.OrderReplaced}  # they concern none
_OF_ITS_OWN_DAY = {
    events.ParticipantDescribed,
    events.InstrumentDescribed,
    events.PolicyDescribed,
    events.MarginBansChanged,
    events.MarketPhaseChanged,
    events.AuctionHeld,
    events.DisclosureHalted,
    events.CorrectionBooked,
}


def add_concerns(days: set[date], steps: list[Step], today: date) -> None:
    for event in [each for step in steps for each in step.events if type(each) not in _USUAL]:
        match event:
            case events.Traded():
                if event.bilateral:
                    days.add(today)
            case events.TradeBusted():
                days |= {today, japan_time(event.trade.time).date()}
            case events.CorrectionBusted():
                days |= {today, japan_time(event.booked.time).date()}
            case events.Afterthought():
                days.add(event.day)
            case events.CalendarChanged():  # it can move a settlement date
                first = event.calendar.trade_date(today)
                days |= {first + timedelta(n) for n in range((today - first).days + 1)}
            case _ if type(event) in _OF_ITS_OWN_DAY:
                days.add(today)
