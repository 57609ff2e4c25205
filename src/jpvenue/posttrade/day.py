"""One stored trading day apart from its trades, with what has since been said about it."""

from datetime import date

from jpvenue.core import events
from jpvenue.core.calendar import Calendar
from jpvenue.core.policy import Fees, MarginBalance, Policy
from jpvenue.core.reference import Participant
from jpvenue.core.units import Instant, japan_time
from jpvenue.journal.skimming import Kinds

Key = tuple[str, str]  # a market and a symbol
START = "start"
# All that a `Day` takes. A batch that holds one of these concerns the days that it bears on.
OUTLINE_KINDS: Kinds = frozenset(
    {
        events.AuctionHeld,
        events.CalendarChanged,
        events.CorrectionBooked,
        events.CorrectionBusted,
        events.DisclosureHalted,
        events.InstrumentDescribed,
        events.MarginBalancesReported,
        events.MarginBansChanged,
        events.MarketPhaseChanged,
        events.ObligationsAdvanced,
        events.ParticipantDescribed,
        events.PolicyDescribed,
        events.TradeBusted,
        events.VolumesTallied,
    }
)


def is_close_of_start(event: events.Event) -> bool:
    return isinstance(event, events.MarketPhaseChanged) and event.final and event.market == START


class Day:
    def __init__(self, day: date) -> None:
        self.date = day
        self.calendar, self.policy = Calendar(), Policy()
        self.members: set[str] = set()  # without those admitted on the closed days after it
        self.participants: dict[str, Participant] = {}
        self.instruments: dict[Key, events.InstrumentDescribed] = {}
        self.auctions: list[events.AuctionHeld] = []
        self.corrections: list[events.CorrectionBooked] = []
        self.disclosures: list[events.DisclosureHalted] = []
        self.restricted: set[str] = set()
        self.providers: set[str] = set()  # of liquidity, at any time of the day
        # As they were when each market closed.
        self.participants_at_close: dict[str, dict[str, Participant]] = {}
        self.fees_at_close: dict[str, Fees] = {}
        self.early_busts: set[int] = set()  # match ids
        self.late_busts: dict[int, events.Traded] = {}  # after their market had closed
        # Of any day's trades.
        self.busts_made: list[tuple[events.TradeBusted | events.CorrectionBusted, Fees]] = []
        self.timeline: list[events.Event] = []  # all that bears on settlement, but for trades
        self.balances: list[MarginBalance] = []
        self.volumes: dict[str, dict[str, int]] | None = None
        self._fees = Fees()  # the latest
        self._settling = False

    @property
    def busted(self) -> set[int]:
        return self.early_busts.union(self.late_busts)

    @property
    def settlement_date(self) -> date:
        return self.calendar.settlement_date(self.date)

    def take(self, event: events.Event) -> None:
        """An event of the day itself, or of the closed days that follow it."""
        match event:
            case events.CalendarChanged():
                self.calendar = event.calendar
                self.timeline.append(event)
            case events.PolicyDescribed():
                self._fees = event.policy.fees
                self.policy = self.policy if self._is_over(event.time) else event.policy
            case events.ParticipantDescribed(participant=member):
                self.participants[member.id] = member
                if not self._is_over(event.time):
                    self.members.add(member.id)
                    self.providers |= {member.id} if member.liquidity_provider else set()
            case events.InstrumentDescribed(instrument=spec):
                self.instruments[spec.market, spec.symbol] = event
                self.restricted |= {spec.symbol} if spec.daily_margin_report else set()
            case events.MarginBansChanged() if event.bans:
                self.restricted.add(event.symbol)
            case events.AuctionHeld():
                self.auctions.append(event)
                self.timeline.append(event)
            case events.CorrectionBooked():
                self.corrections.append(event)
            case events.DisclosureHalted():
                self.disclosures.append(event)
            case events.MarketPhaseChanged(final=True):
                self.participants_at_close.setdefault(event.market, dict(self.participants))
                self.fees_at_close.setdefault(event.market, self._fees)
                self.timeline.append(event)
            case events.TradeBusted() | events.CorrectionBusted():
                self.busts_made.append((event, self._fees))
                self.take_later(event)
            case events.Afterthought():
                self.take_later(event)

    def take_later(self, event: events.Event) -> None:
        """An event of any day. Only those about this one count."""
        match event:
            case events.TradeBusted() if japan_time(event.trade.time).date() == self.date:
                self._take_bust(event)
            case events.CorrectionBusted() if event.booked in self.corrections:
                self.corrections.remove(event.booked)
                self.early_busts.add(event.booked.match_id)
            case events.CalendarChanged() if self._awaits_settlement(event.time):
                self.calendar = event.calendar
                self.timeline.append(event)
            case events.ObligationsAdvanced() if event.day == self.date:
                self._settling |= any(each.step != "confirmed" for each in event.steps)
                self.timeline.append(event)
            case events.MarginBalancesReported() if event.day == self.date:
                self.balances += event.balances
            case events.VolumesTallied() if event.day == self.date:
                self.volumes = event.volumes

    def _take_bust(self, event: events.TradeBusted) -> None:
        trade, market = event.trade, event.buy.market
        if market in self.participants_at_close or self._is_over(event.time):
            self.late_busts[trade.match_id] = trade
            self.timeline.append(event)
        else:
            self.early_busts.add(trade.match_id)
        if self.volumes is not None:
            self.volumes[market][trade.buy.terms.symbol] -= trade.quantity

    def _is_over(self, now: Instant) -> bool:
        return japan_time(now).date() > self.date

    def _awaits_settlement(self, now: Instant) -> bool:
        return not self._settling and japan_time(now).date() <= self.settlement_date
