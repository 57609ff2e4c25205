"""The engine: `execute(command, now)` gives the events, and nothing else changes a market."""

import heapq
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from jpvenue.core import commands
from jpvenue.core.changes import SETUP, Changes
from jpvenue.core.control import Control
from jpvenue.core.entry import OrderEntry
from jpvenue.core.events import (
    CalendarChanged,
    CommandRefused,
    DayStarted,
    Event,
    ParticipantDescribed,
    PolicyDescribed,
    VolumesTallied,
)
from jpvenue.core.faults import ListingFault
from jpvenue.core.ledger import Ledger, Origin, Work, finish
from jpvenue.core.listing import Listing
from jpvenue.core.market import Market
from jpvenue.core.problems import Refusal
from jpvenue.core.quarantine import quarantine
from jpvenue.core.units import NEVER, SECOND, Instant, instant, japan_time

# Long work pauses after this many events or steps, so that the caller can commit.
SLICE = 2000
_MOST_STEPS = 20_000
# What an outage made the venue miss by no more than this is done as soon as it is back.
GRACE = 30 * SECOND


class Engine:
    """Equal commands at equal times give equal events.

    While `is_behind(now)`, send `AdvanceClock`: each does a bounded slice of what is due, and
    none mixes two days. Any other command first finishes all that is due, however long it takes.
    """

    def __init__(self, rules: Iterable[type[Listing]]) -> None:
        self.ledger = Ledger()
        self.markets = {each.market: Market(each, self.ledger) for each in rules}
        self.control = Control(self.ledger, self.markets)
        # The command whose work has begun and not ended. For the timetable's, it is AdvanceClock.
        self.unfinished: commands.Command | None = None
        self._work: Work | None = None
        self._has_operated = False  # since changes were last taken
        entry = OrderEntry(self.ledger, self.markets)
        self._requests: dict[type, Callable[[Any], None]] = {
            commands.EnterOrder: entry.enter,
            commands.CancelOrder: entry.cancel,
            commands.ReplaceOrder: entry.replace,
            commands.ReportStatus: entry.status,
        }

    def is_behind(self, now: Instant) -> bool:
        return now >= self.ledger.due

    @property
    def is_mid_work(self) -> bool:
        return self.unfinished is not None

    def execute(self, command: commands.Command, now: Instant) -> list[Event]:
        """After an exception, the engine is in no state to go on."""
        ledger = self.ledger
        events: list[Event] = []
        ledger.events = events
        request = self._requests.get(type(command))
        try:
            if request is None and isinstance(command, commands.AdvanceClock):
                ledger.back_at = max(ledger.back_at, command.back_at)
                self._advance(now)
                return events
            while now >= ledger.due:
                self._advance(now)
            if now > ledger.now:
                ledger.now = now
            (request or self._operate)(command)
        except Exception as error:
            if (listing := ledger.tracker.in_hand) is None:
                raise
            raise ListingFault(listing.market, listing.symbol) from error
        ledger.tracker.in_hand = None
        return events

    def take_changes(self) -> Changes:
        """Since they were last taken."""
        ledger, tracker = self.ledger, self.ledger.tracker
        changes = Changes(ledger.now, tracker.take_listings(), unfinished=self.unfinished)
        if self._has_operated:
            self._has_operated = False
            states = {name: market.state for name, market in self.markets.items()}
            for name, state in (*states.items(), (SETUP, ledger.setup)):
                if news := tracker.news_of(name, state):
                    changes.others[name] = news
        return changes

    def reopen(self) -> None:
        """Call it on a recovered engine. The next `AdvanceClock` then puts the markets in order."""
        if self.ledger.day != date.min:
            command = self.unfinished or commands.AdvanceClock()
            self._begin(command, self._reopening(command))
            self.reschedule()

    def reschedule(self) -> None:
        ledger = self.ledger
        if self._work is not None:
            ledger.due = 0
            return
        boundaries = (market.next_boundary for market in self.markets.values())
        alarm = ledger.alarms[0][0] if ledger.alarms else NEVER
        ledger.due = min(*boundaries, alarm, instant(self.ledger.next_day))

    def _operate(self, command: commands.Command) -> None:
        ledger = self.ledger
        self._begin(command, self.control.carry_out(command))
        try:
            self._continue(len(ledger.events) + SLICE)
        except Refusal as refusal:
            self._work = self.unfinished = None
            ledger.events.append(CommandRefused(ledger.now, str(refusal)))
        self.reschedule()

    def _begin(self, command: commands.Command, work: Work) -> None:
        self.unfinished, self._work = command, work

    def _advance(self, now: Instant) -> None:
        ledger = self.ledger
        already = len(ledger.events)
        while now >= ledger.due:
            if self._work is None:
                if self._day_is_due() and len(ledger.events) > already:
                    return
                self._begin(commands.AdvanceClock(), self._next_work(now))
            if ledger.is_down and ledger.back_at - ledger.now <= GRACE:
                ledger.now = min(ledger.back_at, instant(ledger.next_day) - 1)
            finished = self._continue(already + SLICE)
            self.reschedule()
            if not finished:
                return
        ledger.now = max(ledger.now, now)

    def _continue(self, stop_at: int) -> bool:
        """Run the work in hand until the event count reaches `stop_at`. True if it ended."""
        events, self._has_operated = self.ledger.events, True
        for steps, _ in enumerate(self._work or ()):
            if len(events) >= stop_at or steps >= _MOST_STEPS:
                return False
        self._work = self.unfinished = self.ledger.tracker.in_hand = None
        for market in self.markets.values():
            market.announce()
        return len(events) < stop_at

    def _day_is_due(self) -> bool:
        return self.ledger.day == date.min or self.ledger.due >= instant(self.ledger.next_day)

    def _next_work(self, now: Instant) -> Work:
        """At one instant, a new day comes first, then timetables, then listings' own alarms."""
        ledger = self.ledger
        if self._day_is_due():
            first_day = ledger.day == date.min
            return self.start_day(japan_time(now).date() if first_day else self.ledger.next_day)
        ledger.now = max(ledger.now, ledger.due)
        for market in self.markets.values():
            if market.next_boundary == ledger.due:
                return market.cross_boundary()
        return self._sound_alarm()

    def _sound_alarm(self) -> Work:
        time, market, symbol = heapq.heappop(self.ledger.alarms)
        listing = self.markets[market].listings[symbol]
        if not listing.state.fault and listing.alarm == time:
            self.ledger.tracker.turn_to(listing)
            finish(listing.wake())
            listing.review()
        yield

    def start_day(self, day: date) -> Work:
        ledger = self.ledger
        ledger.now = now = max(ledger.now, instant(day))
        ledger.events.append(DayStarted(now, day))
        if ledger.trades:
            ledger.events.append(VolumesTallied(now, ledger.day, ledger.volumes()))
        if ledger.day == date.min:
            ledger.origin = Origin(day)
        ledger.begin_day(day)
        ledger.events += [
            CalendarChanged(now, ledger.calendar),
            PolicyDescribed(now, ledger.policy),
        ]
        ledger.events += [ParticipantDescribed(now, p) for p in ledger.participants.values()]
        for market in self._primary_markets_first():
            yield from market.start_day()

    def _reopening(self, unfinished: commands.Command) -> Work:
        """A stop may have cut work short or blamed a listing, and a rule may have changed since."""
        if self.ledger.calendar.bank_holidays:  # which format 1 did not store
            self.ledger.events.append(CalendarChanged(self.ledger.now, self.ledger.calendar))
        for market in self._primary_markets_first():
            yield from market.catch_up()
            for listing in market.listings.values():
                if listing.state.fault or listing.state.announced != listing.limits_and_lot:
                    with self.ledger.tracker.attending(listing):
                        yield from quarantine(listing) if listing.state.fault else ()
                        listing.introduce()
                    yield
        yield from self.control.take_up(unfinished)

    def _primary_markets_first(self) -> list[Market]:
        return sorted(self.markets.values(), key=lambda market: bool(market.rules.primary_market))
