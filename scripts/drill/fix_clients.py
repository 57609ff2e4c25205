"""The drills' FIX clients."""

import time
from contextlib import suppress
from typing import Any

from jpvenue.testing import FixClient, FixMessage
from scripts.drill.client import BURST, LONE_BURST, SYMBOL, Client, Fill, Locate


class FixReader(Client):
    """Only listens, as a drop-copy client does."""

    def __init__(
        self, session: str, locate: Locate, seed: int, timeout: float, version: str = "4.2"
    ) -> None:
        super().__init__(session, locate, seed)
        self.client = FixClient(session, timeout=timeout, fix_version=version)
        self.protocol = f"FIX {version}"
        self.messages: list[FixMessage] = []

    def connect(self, host: str, port: int) -> None:
        self.client.logon(host, port)

    def trade(self) -> None:
        time.sleep(0.05)

    def catch_up(self) -> None:
        for message in self.client.drain():
            self.hear(message)

    def hear(self, message: FixMessage) -> FixMessage:
        if message.type != "5":
            self.messages.append(message)
        return message

    def reports(self) -> list[FixMessage]:
        return [message for message in self.messages if message.type == "8"]

    def fills(self) -> list[Fill]:
        traded = (report for report in self.reports() if 880 in report)
        return [Fill(int(r[880]), r[54] == "1", int(r[32])) for r in traded]


class FixTrader(FixReader):
    """New orders around one price, with some cancels and replaces."""

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float, version: str):
        super().__init__(session, locate, seed, timeout, version)
        self.requests: list[str] = []
        self.entered: list[str] = []
        self.abandoned: set[str] = set()  # it reset its numbers before these were answered

    def trade(self) -> None:
        if self.floods:
            self.client.send_bytes(b"".join(self._request() for _ in range(BURST)))
            return
        for _ in range(LONE_BURST):
            self.client.send_bytes(self._request())
            while self.hear(self.client.receive()).get(11) != self.requests[-1]:
                pass

    def _request(self) -> bytes:
        name, choose = f"{self.session}-{len(self.requests)}", self.random
        self.requests.append(name)
        terms: dict[int, Any] = {11: name, 55: SYMBOL, 38: 100 * choose.randint(1, 4), 40: 2}
        terms[44] = choose.randint(2498, 2502)
        if self.entered and choose.random() < 0.3:
            return self.client.encode(choose.choice("FG"), terms | {41: self.entered[-1]})
        self.entered.append(name)
        return self.client.encode("D", terms | {54: choose.randint(1, 2)})

    def acknowledged(self) -> list[str]:
        return [report[11] for report in self.reports() if report[150] == "0"]

    def answered(self) -> list[str]:
        """Fills and expiries answer no request."""
        return [m.get(11, str(m)) for m in self.messages if m.get(150) not in ("1", "2", "F", "C")]


class DailyTrader(FixTrader):
    """Its sequence numbers start again each day, so it can never ask for an earlier day's."""

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float, version: str):
        super().__init__(session, locate, seed, timeout, version)
        self._must_reset = False
        self._settled = 0  # how many of its requests it no longer waits for
        self._heard: set[tuple[str | None, str | None]] = set()

    def connect(self, host: str, port: int) -> None:
        self.client.logon(host, port, reset=self._must_reset)
        self._must_reset = False

    def catch_up(self) -> None:
        super().catch_up()
        self._settled = len(self.requests)

    def hear(self, message: FixMessage) -> FixMessage:
        """Only a report with 97=Y may come twice."""
        name = message.get(11), message.get(17)
        if message.get(97) == "Y" and name in self._heard:
            return message
        self._heard.add(name)
        return super().hear(message)

    def line_failed(self, error: Exception) -> None:
        if "141=Y" in str(error):
            self._must_reset = True
            self.abandoned.update(self.requests[self._settled :])
        with suppress(OSError):  # a write can fail while reports still wait to be read
            while not isinstance(error, TimeoutError) and not self._must_reset:
                self.hear(self.client.receive())
