"""The limit on one session's messages in a second, and a rejection that a tester asked for."""

import time

from jpvenue.core.problems import Problem


class Throttle:
    def __init__(self, per_second: int) -> None:
        self.injected: Problem | None = None
        self.per_second = per_second
        self._window_end = 0.0
        self._left = 0

    @property
    def problem(self) -> Problem:
        return Problem("THROTTLED", f"over {self.per_second} messages in a second")

    def take_injected(self) -> Problem | None:
        injected, self.injected = self.injected, None
        return injected

    def allowance(self, wanted: int) -> int:
        """How many of the next `wanted` messages are within the limit."""
        if (now := time.monotonic()) >= self._window_end:
            self._window_end, self._left = now + 1, self.per_second
        granted = min(wanted, self._left)
        self._left -= granted
        return granted
