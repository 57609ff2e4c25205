"""The engine's one door: `execute(command, now)`."""

import heapq
from collections.abc import Callable, Iterable
from datetime import date
from typing import Any

from jpvenue.core import commands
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
from jpvenue.core.ledger import Ledger, Origin, Work
from jpvenue.core.listing import Listing
from jpvenue.core.market import Market
from jpvenue.core.problems import Refusal
from jpvenue.core.units import NEVER, Instant, instant, japan_time

# Long work pauses after this many events or steps, so that the caller can commit.
# Replay depends on the figures: they are part of the journal's format.
SLICE = 2000
_MOST_STEPS = 20_000


class Engine:
    """Equal commands at equal times give equal events.

    While `is_behind(now)`, send `AdvanceClock`: each does a bounded slice of what is due, and
    none mixes two days. Any other command first finishes all that is due, however long it takes.
    """

    def __init__(self, rules: Iterable[type[Listing]]) -> None:
        self.ledger = Ledger()
        self.markets = {each.market: Market(each, self.ledger) for each in rules}
        self.control = Control(self.ledger, self.markets)
        self._work: Work | None = None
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
        return self._work is not None

    def execute(self, command: commands.Command, now: Instant) -> list[Event]:
        ledger = self.ledger
        events: list[Event] = []
        ledger.events = events
        request = self._requests.get(type(command))
        if request is None and isinstance(command, commands.AdvanceClock):
            self._advance(now)
            return events
        while now >= ledger.due:
            self._advance(now)
        if now > ledger.now:
            ledger.now = now
        if request is not None:
            request(command)
            return events
        self._work = self.control.carry_out(command)
        try:
            self._continue(len(events) + SLICE)
        except Refusal as refusal:
            self._work = None
            events.append(CommandRefused(ledger.now, str(refusal)))
        self.reschedule()
        return events

    def reschedule(self) -> None:
        ledger = self.ledger
        if self._work is not None:
            ledger.due = 0
            return
        boundaries = (market.next_boundary for market in self.markets.values())
        alarm = ledger.alarms[0][0] if ledger.alarms else NEVER
        ledger.due = min(*boundaries, alarm, instant(self.ledger.next_day))

    def _advance(self, now: Instant) -> None:
        ledger = self.ledger
        already = len(ledger.events)
        while now >= ledger.due:
            if self._work is None:
                if self._day_is_due() and len(ledger.events) > already:
                    return
                self._work = self._next_work(now)
            finished = self._continue(already + SLICE)
            self.reschedule()
            if not finished:
                return
        ledger.now = max(ledger.now, now)

    def _continue(self, stop_at: int) -> bool:
        """Run the work in hand until the event count reaches `stop_at`. True if it ended."""
        events = self.ledger.events
        for steps, _ in enumerate(self._work or ()):
            if len(events) >= stop_at or steps >= _MOST_STEPS:
                return False
        self._work = None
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
            return self._start_day(japan_time(now).date() if first_day else self.ledger.next_day)
        ledger.now = max(ledger.now, ledger.due)
        for market in self.markets.values():
            if market.next_boundary == ledger.due:
                return market.cross_boundary()
        return self._sound_alarm()

    def _sound_alarm(self) -> Work:
        time, market, symbol = heapq.heappop(self.ledger.alarms)
        listing = self.markets[market].listings[symbol]
        if listing.alarm == time:
            listing.wake()
            listing.review()
        yield

    def _start_day(self, day: date) -> Work:
        ledger = self.ledger
        ledger.now = now = max(ledger.now, instant(day))
        ledger.events.append(DayStarted(now, day))
        if ledger.trades:
            ledger.events.append(VolumesTallied(now, ledger.day, ledger.volumes()))
        if ledger.day == date.min:
            ledger.origin = Origin(day)
        ledger.day = day
        ledger.clear_day()
        ledger.events += [
            CalendarChanged(now, ledger.calendar),
            PolicyDescribed(now, ledger.policy),
        ]
        ledger.events += [ParticipantDescribed(now, p) for p in ledger.participants.values()]
        for market in sorted(self.markets.values(), key=lambda m: bool(m.rules.primary_market)):
            yield from market.start_day()
