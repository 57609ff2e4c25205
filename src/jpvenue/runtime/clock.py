"""The venue's time."""

import time
from typing import Literal

from jpvenue.core.units import Instant, time_text
from jpvenue.errors import UsageError

Mode = Literal["real", "running", "manual"]


class Clock:
    """Never goes back: if the wall clock does, a `real` one waits for it."""

    def __init__(self, mode: Mode, start: Instant) -> None:
        self.mode = mode
        self._latest = start
        self._offset = start - time.monotonic_ns()

    def now(self) -> Instant:
        if self.mode == "running":
            self._latest = time.monotonic_ns() + self._offset
        elif self.mode == "real":
            self._latest = max(self._latest, time.time_ns())
        return self._latest

    def lead(self) -> int:
        """By how many nanoseconds a `real` clock is waiting for the wall clock."""
        return max(0, self._latest - time.time_ns()) if self.mode == "real" else 0

    def jump(self, target: Instant) -> None:
        if self.mode == "real":
            raise UsageError("a real clock cannot be moved; set clock.mode to running or manual")
        if target < self.now():
            raise UsageError(
                f"the clock never goes back: it is {time_text(self._latest)}, "
                f"which is after {time_text(target)}"
            )
        self._latest = target
        self._offset = target - time.monotonic_ns()
