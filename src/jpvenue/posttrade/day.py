"""One stored trading day, with what has since been said about it."""

from collections.abc import Callable, Iterator
from datetime import date

from msgspec import Struct

from jpvenue.core import events
from jpvenue.core.calendar import Calendar
from jpvenue.core.orders import OrderView
from jpvenue.core.policy import Fees, MarginBalance, ObligationStep, Policy
from jpvenue.core.reference import Participant
from jpvenue.core.units import YEN, Instant, Price, japan_time
from jpvenue.errors import UsageError
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.recovery import Progress, no_progress

Key = tuple[str, str]  # a market and a symbol
# Prices are in hundredths of a yen, for 100 of face.
WORTH_PER_YEN = YEN * 100


class Trade(Struct, gc=False):
    """With the participants, the instrument and the fees as they were when it was made."""

    match_id: int
    time: Instant
    price: Price
    quantity: int
    auction: int
    bilateral: bool
    buy: OrderView
    sell: OrderView
    buyer: Participant
    seller: Participant
    listed: events.InstrumentDescribed
    fees: Fees

    @property
    def key(self) -> Key:
        return self.buy.market, self.buy.terms.symbol

    @property
    def worth(self) -> int:
        return self.price * self.quantity * self.listed.face

    def sides(self) -> tuple[tuple[OrderView, Participant], ...]:
        return (self.buy, self.buyer), (self.sell, self.seller)


def clearer(participant: Participant) -> str:
    return participant.clears_through or participant.id


class Day:
    def __init__(self, day: date) -> None:
        self.date = day
        self.calendar, self.policy = Calendar(), Policy()
        self.participants: dict[str, Participant] = {}
        self.instruments: dict[Key, events.InstrumentDescribed] = {}
        self.trades: dict[int, Trade] = {}  # those that stand
        self.auctions: list[events.AuctionHeld] = []
        self.corrections: list[events.CorrectionBooked] = []
        self.restricted: set[str] = set()
        # As they were when each market closed.
        self.participants_at_close: dict[str, dict[str, Participant]] = {}
        self.late_busts: list[tuple[Instant, Trade]] = []  # after their market had closed
        self.busts_made: list[tuple[events.TradeBusted, Fees]] = []  # of any day's trades
        self.obligation_steps: list[ObligationStep] = []
        self.balances: list[MarginBalance] = []
        self.volumes: dict[str, dict[str, int]] | None = None

    def take(self, event: events.Event) -> None:
        """An event of the day itself."""
        match event:
            case events.Traded():
                buy, sell = event.buy, event.sell
                self.trades[event.match_id] = Trade(
                    event.match_id,
                    event.time,
                    event.price,
                    event.quantity,
                    event.auction,
                    event.bilateral,
                    buy,
                    sell,
                    self.participants[buy.participant],
                    self.participants[sell.participant],
                    self.instruments[buy.market, buy.terms.symbol],
                    self.policy.fees,
                )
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
            case events.TradeBusted() if trade := self.trades.pop(event.trade.match_id, None):
                closed = trade.buy.market in self.participants_at_close
                if closed or japan_time(event.time).date() > self.date:
                    self.late_busts.append((event.time, trade))
            case events.ObligationsAdvanced() if event.day == self.date:
                self.obligation_steps += event.steps
            case events.MarginBalancesReported() if event.day == self.date:
                self.balances += event.balances
            case events.VolumesTallied() if event.day == self.date:
                self.volumes = event.volumes


class History:
    def __init__(self, reader: JournalReader, progress: Progress = no_progress) -> None:
        self.reader = reader
        self.days = reader.days()
        self._progress = progress

    def outline(self, when: date) -> Day:
        """All but the centrally cleared trades, so it is quick however busy the day was."""
        day, own = Day(when), self._batches(when)
        for batch in self.reader.concerning(when):
            for event in self.reader.events(range(batch, batch + 1)):
                if batch not in own:
                    day.take_later(event)
                elif not isinstance(event, events.Traded) or event.bilateral:
                    day.take(event)
        if when < max(self.days):  # a suspended market has no close of its own
            for market, _ in day.instruments:
                day.participants_at_close.setdefault(market, day.participants)
        return day

    def whole(self, when: date, watch: Callable[[list[events.Event]], None] | None = None) -> Day:
        """`watch` is shown each command's events."""
        day, own = Day(when), self._batches(when)
        for happened in self._steps(own):
            for event in happened:
                if not isinstance(event, events.OrderEvent):
                    day.take(event)
            if watch is not None:
                watch(happened)
        for batch in self.reader.concerning(when):
            if batch not in own:
                for event in self.reader.events(range(batch, batch + 1)):
                    day.take_later(event)
        return day

    def _steps(self, batches: range) -> Iterator[list[events.Event]]:
        for stamp, steps in self.reader.outcomes(batches):
            yield from (step.events for step in steps)
            self._progress(stamp.batch - batches.start + 1, len(batches))

    def _batches(self, when: date) -> range:
        if when not in self.days:
            stored = f"{min(self.days)} to {max(self.days)}" if self.days else "none"
            raise UsageError(f"there is no data for {when}; the stored trading days are {stored}")
        return self.days[when]
