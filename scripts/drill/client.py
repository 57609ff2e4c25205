"""A client that keeps trading through a venue's failures, and remembers what it was told."""

import random
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

from jpvenue.testing import UsageError

# From the name of a port to the addresses where a venue may be.
Locate = Callable[[str], list[tuple[str, int]]]

SYMBOL = "7203"
BURST, LONE_BURST = 20, 4


@dataclass(frozen=True)
class Fill:
    match_id: int
    buying: bool
    quantity: int


class Client(threading.Thread):
    port_name = "fix"

    def __init__(self, session: str, locate: Locate, seed: int) -> None:
        super().__init__(daemon=True)
        self.session = session
        self.random = random.Random(f"{session} {seed}")
        self.error: BaseException | None = None
        self.burst_sent_at = 0.0  # of the latest that has been answered
        self.floods = True  # or it waits for each answer before it sends the next request
        self.rest = 0.0  # seconds between bursts
        self.is_wanted = True  # or it does not connect again
        self._locate = locate
        self._trading = True

    def connect(self, host: str, port: int) -> None:
        raise NotImplementedError

    def trade(self) -> None:
        """Send one burst."""

    def catch_up(self) -> None:
        """Read until the venue has nothing more to say."""
        raise NotImplementedError

    def reconnect(self) -> None:
        self.connect(*self.random.choice(self._locate(self.port_name)))

    def line_failed(self, error: Exception) -> None:
        """It connects again after this."""

    def stop(self) -> None:
        self._trading = False
        self.join(120)
        if self.error is not None or self.is_alive():
            raise AssertionError(f"{self.session} did not finish") from self.error

    def run(self) -> None:
        try:
            while self.is_wanted and not self._run_connection():
                time.sleep(0.05)
        except BaseException as error:
            self.error = error

    def _run_connection(self) -> bool:
        try:
            self.reconnect()
            self.catch_up()
            while self._trading:
                sent_at = time.monotonic()
                self.trade()
                self.catch_up()
                self.burst_sent_at = sent_at
                if self.rest:
                    time.sleep(self.rest)
            self.catch_up()
        except (OSError, UsageError, IndexError) as error:  # the last: no venue has the port open
            self.line_failed(error)
            return False
        return True
