"""The share of the venue's time that questions about the market may take."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

_SHARE = 0.1
_BURST_SECONDS = 0.02


class Allowance:
    """It is earned as time passes. One piece of work may overdraw it."""

    def __init__(self) -> None:
        self._seconds, self._as_of = _BURST_SECONDS, time.monotonic()

    @property
    def wait(self) -> float:
        """The seconds until it is no longer overdrawn."""
        self.spend(0)
        return max(0, -self._seconds / _SHARE)

    def spend(self, seconds: float) -> None:
        now = time.monotonic()
        earned = min(self._seconds + (now - self._as_of) * _SHARE, _BURST_SECONDS)
        self._seconds, self._as_of = earned - seconds, now

    @contextmanager
    def spending(self) -> Iterator[None]:
        began = time.thread_time()
        try:
            yield
        finally:
            self.spend(time.thread_time() - began)
