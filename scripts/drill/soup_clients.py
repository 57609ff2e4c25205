"""The drills' OUCH and ITCH clients. Each reads a day's session to its end, and then the next."""

from jpvenue.testing import ItchClient, OuchClient, itch, ouch
from jpvenue.testing.soup_client import SoupClient
from scripts.drill.client import BURST, LONE_BURST, SYMBOL, Client, Fill, Locate


class _SoupReader(Client):
    client: SoupClient

    def connect(self, host: str, port: int) -> None:
        wanted = self.client.sequence
        self.client.login(host, port)
        if self.client.sequence != wanted:
            raise AssertionError(f"message {wanted} was asked for, not {self.client.sequence}")

    def line_failed(self, error: Exception) -> None:
        if "has ended" in str(error):
            self.client.session, self.client.sequence = "", 1


class OuchTrader(_SoupReader):
    """After a reconnection it sends again whatever was not answered, as OUCH intends."""

    port_name, protocol = "ouch", "OUCH"
    client: OuchClient

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float) -> None:
        super().__init__(session, locate, seed)
        self.client = OuchClient(session, timeout=timeout)
        self.entered: list[str] = []
        self.messages: list[ouch.Message] = []
        self._unanswered: dict[int, ouch.Enter] = {}

    def connect(self, host: str, port: int) -> None:
        super().connect(host, port)
        self.client.send(*self._unanswered.values())

    def trade(self) -> None:
        if self.floods:
            self.client.send(*(each for _ in range(BURST) for each in self._requests()))
            return
        for _ in range(LONE_BURST):
            self.client.send(*self._requests())
            self._await_answers()

    def _requests(self) -> list[ouch.Enter | ouch.Cancel]:
        """An order, and now and then a cancel of the one before."""
        choose, token = self.random, len(self.entered) + 1
        self.entered.append(str(token))
        side, size, price = choose.choice("BS"), choose.randint(1, 4), choose.randint(2498, 2502)
        self._unanswered[token] = ouch.Enter(token, "", side, 100 * size, SYMBOL, price=price * 10)
        return [self._unanswered[token], *[ouch.Cancel(token - 1)] * (choose.random() < 0.2)]

    def _await_answers(self) -> None:
        while self._unanswered:
            self.messages.append(message := self.client.receive())
            if isinstance(message, ouch.Accepted | ouch.Rejected):
                self._unanswered.pop(message.token, None)

    def catch_up(self) -> None:
        self._await_answers()
        if not self._trading:
            self.messages += self.client.drain()

    def tokens(self, *kinds: type[ouch.Accepted | ouch.Rejected | ouch.Canceled]) -> list[str]:
        return [str(each.token) for each in self.messages if isinstance(each, kinds)]

    def acknowledged(self) -> list[str]:
        return self.tokens(ouch.Accepted)

    def fills(self) -> list[Fill]:
        buys = {m.token for m in self.messages if isinstance(m, ouch.Accepted) and m.side == "B"}
        executed = (each for each in self.messages if isinstance(each, ouch.Executed))
        return [Fill(each.match_number, each.token in buys, each.quantity) for each in executed]


class FeedReader(_SoupReader):
    port_name = "itch"
    client: ItchClient

    def __init__(self, session: str, locate: Locate, seed: int, timeout: float) -> None:
        super().__init__(session, locate, seed)
        self.client = ItchClient(session, timeout=timeout)
        self.matches: list[int] = []

    def trade(self) -> None:
        self._hear(self.client.receive())

    def catch_up(self) -> None:
        if not self._trading:
            self._hear(*self.client.drain())

    def _hear(self, *messages: itch.Message) -> None:
        self.matches += [m.match_number for m in messages if isinstance(m, itch.Executed)]
