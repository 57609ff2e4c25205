"""All of a drill's clients, and the config that they need."""

import time
from collections.abc import Callable
from typing import Any

from scripts.drill.client import SYMBOL, Locate
from scripts.drill.fix_clients import DailyTrader, FixReader, FixTrader
from scripts.drill.soup_clients import FeedReader, OuchTrader

_VERSIONS = {"FIX1": "4.2", "FIX2": "4.4", "FIX3": "5.0SP2"}
_KEEPS_NUMBERS = {"participant": "P1", "sequence_reset": "never"}
_PATIENCE_SECONDS = 90
CONFIG: dict[str, Any] = {
    "participants": [{"id": "P1"}],
    "sessions": [
        *({"id": name, "fix_version": each, **_KEEPS_NUMBERS} for name, each in _VERSIONS.items()),
        {"id": "DAILY", "participant": "P1", "fix_version": "4.4", "sequence_reset": "daily"},
        {"id": "OUCH1", "protocol": "ouch", "participant": "P1"},
        {"id": "FEED", "protocol": "itch"},
        {"id": "DROP", "protocol": "drop_copy", **_KEEPS_NUMBERS},
    ],
    "instruments": [{"symbol": SYMBOL, "reference_price": 2500}],
}


class Crowd:
    """Traders in each version of FIX and in OUCH, a drop copy and a feed, each on a thread."""

    def __init__(self, locate: Locate, seed: int, timeout: float = 30) -> None:
        self.fix = [
            FixTrader(name, locate, seed, timeout, version) for name, version in _VERSIONS.items()
        ]
        self.fix.append(DailyTrader("DAILY", locate, seed, timeout, "4.4"))
        self.ouch = OuchTrader("OUCH1", locate, seed, timeout)
        self.traders: list[FixTrader | OuchTrader] = [*self.fix, self.ouch]
        self.drop = FixReader("DROP", locate, seed, timeout)
        self.feed = FeedReader("FEED", locate, seed, timeout)
        # The feed stops first, since it waits for a message that only trading brings.
        self._everyone = [self.feed, *self.traders, self.drop]
        for client in self._everyone:
            client.start()

    def pace(self, floods: bool, rest: float = 0) -> None:
        for trader in self.traders:
            trader.floods, trader.rest = floods, rest

    def wait_for_trading(self) -> float:
        """Until each trader has had a new burst answered. Returns when the first was."""
        since = time.monotonic()
        self._wait(lambda: any(each.burst_sent_at > since for each in self.traders))
        first = time.monotonic()
        self._wait(lambda: all(each.burst_sent_at > since for each in self.traders))
        return first

    def wait_for_today(self) -> None:
        """Until no client is still on an earlier day, from which a roll would make it skip one."""
        self.wait_for_trading()
        self._wait(lambda: self.feed.client.session == self.ouch.client.session)

    def _wait(self, is_done: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not is_done():
            for client in self._everyone:
                if client.error is not None:
                    raise AssertionError(f"{client.session} gave up") from client.error
            if time.monotonic() > deadline:
                slowest = min(self.traders, key=lambda each: each.burst_sent_at)
                raise AssertionError(f"trading did not go on; {slowest.session} was the slowest")
            time.sleep(0.004)

    def finish(self) -> None:
        """Stop them all, and only then let each hear of the others' last trades."""
        self.wait_for_today()
        for client in self._everyone:
            client.stop()
        self.ouch.reconnect()  # which cancels its orders now, and not when the venue stops
        for client in self._everyone:
            client.catch_up()

    def disperse(self) -> None:
        """However far they have got. Or they would go on dialling ports that others may take."""
        for client in self._everyone:
            client.is_wanted = False
