"""Clients that keep trading through a venue's failures, and remember what they were told."""

import random
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from jpvenue.testing import FixClient, FixMessage, ItchClient, OuchClient, UsageError, itch, ouch

# From the name of a port to the addresses where a venue may be.
Locate = Callable[[str], list[tuple[str, int]]]

SYMBOL = "7203"
VERSIONS = {"FIX1": "4.2", "FIX2": "4.4", "FIX3": "5.0SP2"}
_BURST = 20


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
        self.random = random.Random(seed)
        self.error: BaseException | None = None
        self.burst_sent_at = 0.0  # of the latest that has been answered
        self.entered: list[str] = []
        self._locate = locate
        self._trading = True

    def connect(self, host: str, port: int) -> None:
        raise NotImplementedError

    def trade(self) -> None:
        """Send one burst."""

    def catch_up(self) -> None:
        """Read until the venue has nothing more to say."""
        raise NotImplementedError

    def stop(self) -> None:
        self._trading = False
        self.join(120)
        if self.error is not None or self.is_alive():
            raise AssertionError(f"{self.session} did not finish") from self.error

    def run(self) -> None:
        try:
            while not self._run_connection():
                time.sleep(0.02)
        except BaseException as error:
            self.error = error

    def _run_connection(self) -> bool:
        try:
            self.connect(*self.random.choice(self._locate(self.port_name)))
            self.catch_up()
            while self._trading:
                sent_at = time.monotonic()
                self.trade()
                self.catch_up()
                self.burst_sent_at = sent_at
            self.catch_up()
        except (OSError, UsageError, IndexError):  # the last: no venue has the port open
            return False
        return True


class FixReader(Client):
    """Only listens, as a drop-copy client does."""

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float = 10) -> None:
        super().__init__(session, locate, seed)
        self.client = FixClient(session, timeout=timeout, fix_version=VERSIONS.get(session, "4.2"))
        self.messages: list[FixMessage] = []

    def connect(self, host: str, port: int) -> None:
        self.client.logon(host, port)

    def trade(self) -> None:
        time.sleep(0.01)

    def catch_up(self) -> None:
        self.messages += [message for message in self.client.drain() if message.type != "5"]

    def reports(self) -> list[FixMessage]:
        return [message for message in self.messages if message.type == "8"]

    def fills(self) -> list[Fill]:
        traded = (report for report in self.reports() if 880 in report)
        return [Fill(int(r[880]), r[54] == "1", int(r[32])) for r in traded]

    def acknowledged(self) -> list[str]:
        return [report[11] for report in self.reports() if report[150] == "0"]


class FixTrader(FixReader):
    """New orders around one price, with some cancels and replaces."""

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float = 10) -> None:
        super().__init__(session, locate, seed, timeout)
        self.requests: list[str] = []

    def trade(self) -> None:
        self.client.send_bytes(b"".join(self._request() for _ in range(_BURST)))

    def _request(self) -> bytes:
        name, choose = f"{self.session}-{len(self.requests)}", self.random
        self.requests.append(name)
        terms: dict[int, Any] = {11: name, 55: SYMBOL, 38: 100 * choose.randint(1, 4), 40: 2}
        terms[44] = choose.randint(2498, 2502)
        if self.entered and choose.random() < 0.3:
            return self.client.encode(choose.choice("FG"), terms | {41: self.entered[-1]})
        self.entered.append(name)
        return self.client.encode("D", terms | {54: choose.randint(1, 2)})


class OuchTrader(Client):
    """After a reconnection it sends again whatever was not acknowledged, as OUCH intends."""

    port_name = "ouch"

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float = 10) -> None:
        super().__init__(session, locate, seed)
        self.client = OuchClient(session, timeout=timeout)
        self.messages: list[ouch.Message] = []
        self._unanswered: dict[int, ouch.Enter] = {}

    def connect(self, host: str, port: int) -> None:
        wanted = self.client.sequence
        self.client.login(host, port)
        if self.client.sequence != wanted:
            raise AssertionError(f"message {wanted} was asked for, not {self.client.sequence}")
        self.client.send(*self._unanswered.values())

    def trade(self) -> None:
        choose, burst = self.random, []
        for token in range(len(self.entered) + 1, len(self.entered) + 1 + _BURST):
            self.entered.append(str(token))
            side, size, price = (
                choose.choice("BS"),
                choose.randint(1, 4),
                choose.randint(2498, 2502),
            )
            self._unanswered[token] = ouch.Enter(
                token, "", side, 100 * size, SYMBOL, price=price * 10
            )
            burst += [self._unanswered[token], *[ouch.Cancel(token - 1)] * (choose.random() < 0.2)]
        self.client.send(*burst)

    def catch_up(self) -> None:
        while self._unanswered:
            self.messages.append(message := self.client.receive())
            if isinstance(message, ouch.Accepted):
                self._unanswered.pop(message.token, None)
        if not self._trading:
            self.messages += self.client.drain()

    def acknowledged(self) -> list[str]:
        return [str(each.token) for each in self.messages if isinstance(each, ouch.Accepted)]

    def fills(self) -> list[Fill]:
        buys = {m.token for m in self.messages if isinstance(m, ouch.Accepted) and m.side == "B"}
        executed = (each for each in self.messages if isinstance(each, ouch.Executed))
        return [Fill(each.match_number, each.token in buys, each.quantity) for each in executed]


class FeedReader(Client):
    port_name = "itch"

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float = 10) -> None:
        super().__init__(session, locate, seed)
        self.client = ItchClient(session, timeout=timeout)
        self.matches: list[int] = []

    def connect(self, host: str, port: int) -> None:
        self.client.login(host, port)

    def trade(self) -> None:
        time.sleep(0.2)

    def catch_up(self) -> None:
        executed = (each for each in self.client.drain() if isinstance(each, itch.Executed))
        self.matches += [each.match_number for each in executed]


class Crowd:
    """A trader in each version of FIX and in OUCH, a drop copy and a feed, each on a thread."""

    def __init__(self, locate: Locate, seed: int, timeout: float = 10) -> None:
        self.traders = [
            kind(name, locate, seed + number, timeout)
            for number, (kind, name) in enumerate(
                [*((FixTrader, name) for name in VERSIONS), (OuchTrader, "OUCH1")]
            )
        ]
        self.drop = FixReader("DROP", locate, seed, timeout)
        self.feed = FeedReader("FEED", locate, seed, timeout)
        self._everyone = [*self.traders, self.drop, self.feed]
        for client in self._everyone:
            client.start()

    def wait_for_trading(self) -> float:
        """Until each trader has had a new burst answered. Returns when the first was."""
        since, deadline, first = time.monotonic(), time.monotonic() + 90, 0.0
        while waiting := [each for each in self.traders if each.burst_sent_at < since]:
            if time.monotonic() > deadline or not all(each.is_alive() for each in waiting):
                raise AssertionError("trading did not go on") from waiting[0].error
            first = first or (time.monotonic() if len(waiting) < len(self.traders) else 0.0)
            time.sleep(0.002)
        return first or time.monotonic()

    def finish(self) -> None:
        """Stop them all, and only then let each hear of the others' last trades."""
        for client in self._everyone:
            client.stop()
        for client in self._everyone:
            client.catch_up()
