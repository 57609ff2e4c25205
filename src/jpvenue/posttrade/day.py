"""One stored trading day apart from its trades, with what has since been said about it."""

from datetime import date

from jpvenue.core import events
from jpvenue.core.calendar import Calendar
from jpvenue.core.policy import Fees, MarginBalance, ObligationStep, Policy
from jpvenue.core.reference import Participant
from jpvenue.core.units import japan_time

Key = tuple[str, str]  # a market and a symbol


class Day:
    def __init__(self, day: date) -> None:
        self.date = day
        self.calendar, self.policy = Calendar(), Policy()
        self.participants: dict[str, Participant] = {}
        self.instruments: dict[Key, events.InstrumentDescribed] = {}
        self.auctions: list[events.AuctionHeld] = []
        self.corrections: list[events.CorrectionBooked] = []
        self.restricted: set[str] = set()
        # As they were when each market closed.
        self.participants_at_close: dict[str, dict[str, Participant]] = {}
        self.early_busts: set[int] = set()  # match ids
        self.late_busts: list[int] = []  # after their market had closed, in order
        self.busts_made: list[tuple[events.TradeBusted, Fees]] = []  # of any day's trades
        self.obligation_steps: list[ObligationStep] = []
        self.balances: list[MarginBalance] = []
        self.volumes: dict[str, dict[str, int]] | None = None

    @property
    def busted(self) -> set[int]:
        return self.early_busts.union(self.late_busts)

    def take(self, event: events.Event) -> None:
        """An event of the day itself."""
        match event:
            case events.CalendarChanged():
                self.calendar = event.calendar
            case events.PolicyDescribed():
                self.policy = event.policy
            case events.ParticipantDescribed():
                self.participants[event.participant.id] = event.participant
            case events.InstrumentDescribed(instrument=spec):
                self.instruments[spec.market, spec.symbol] = event
                self.restricted |= {spec.symbol} if spec.daily_margin_report else set()
            case events.MarginBansChanged() if event.bans:
                self.restricted.add(event.symbol)
            case events.AuctionHeld():
                self.auctions.append(event)
            case events.CorrectionBooked():
                self.corrections.append(event)
            case events.MarketPhaseChanged(final=True):
                self.participants_at_close.setdefault(event.market, dict(self.participants))
            case events.TradeBusted():
                self.busts_made.append((event, self.policy.fees))
                self.take_later(event)
            case events.Afterthought():
                self.take_later(event)

    def take_later(self, event: events.Event) -> None:
        """An event of any day. Only those about this one count."""
        match event:
            case events.TradeBusted(trade=trade) if japan_time(trade.time).date() == self.date:
                closed = trade.buy.market in self.participants_at_close
                if closed or japan_time(event.time).date() > self.date:
                    self.late_busts.append(trade.match_id)
                else:
                    self.early_busts.add(trade.match_id)
            case events.ObligationsAdvanced() if event.day == self.date:
                self.obligation_steps += event.steps
            case events.MarginBalancesReported() if event.day == self.date:
                self.balances += event.balances
            case events.VolumesTallied() if event.day == self.date:
                self.volumes = event.volumes
