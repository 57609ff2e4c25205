"""Wakes an idle venue when its clock reaches the next thing that is due."""

import asyncio
from collections.abc import Callable

from jpvenue.core.units import SECOND, Instant
from jpvenue.runtime.clock import Clock

_LONGEST_SLEEP_SECONDS = 1.0  # so that a step of the wall clock is noticed


class Alarm:
    def __init__(self, clock: Clock, wake: Callable[[], None], log: Callable[[str], None]) -> None:
        self._clock, self._wake, self._log = clock, wake, log
        self._timer: asyncio.TimerHandle | None = None
        self._due: Instant = 0
        self._clock_waits = False

    def set(self, due: Instant, now: Instant) -> None:
        if self._timer is not None:
            if due == self._due:
                return
            self._timer.cancel()
        delay = max(0.001, min((due - now) / SECOND, _LONGEST_SLEEP_SECONDS))
        self._due, self._timer = due, asyncio.get_running_loop().call_later(delay, self._ring)

    def _ring(self) -> None:
        self._timer, lead = None, self._clock.lead()
        if lead > SECOND and not self._clock_waits:
            self._log(f"the wall clock is {lead // SECOND} s behind; the venue's waits")
        self._clock_waits = lead > SECOND
        self._wake()
