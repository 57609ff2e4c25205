"""Small blocking ITCH clients, over SoupBinTCP and over MoldUDP64."""

import socket
import ssl
from collections import deque
from typing import Literal, Self

from jpvenue.protocols.itch import messages as itch
from jpvenue.protocols.itch.mold import END_OF_SESSION, Packet
from jpvenue.testing.soup_client import SoupClient


class ItchClient(SoupClient):
    def __init__(
        self,
        user: str,
        password: str = "",
        market: Literal["pts", "start"] = "pts",
        timeout: float = 10,
    ) -> None:
        super().__init__(user, password, timeout)
        self._catalog = itch.EQUITIES if market == "pts" else itch.TOKENS
        self._inbox: deque[itch.Message] = deque()  # left by a `poll` or `drain` that was cut short

    def receive(self) -> itch.Message:
        if self._inbox:
            return self._inbox.popleft()
        return self._catalog.decode(self._wait_for_message())

    def poll(self, seconds: float) -> list[itch.Message]:
        """What has arrived, after waiting up to `seconds` for the first of it."""
        while len(self._inbox) < 10_000 and self._has_input(0 if self._inbox else seconds):
            if (data := self._next()) is None:
                break
            self._inbox.append(self._catalog.decode(data))
        return self._take_all()

    def drain(self) -> list[itch.Message]:
        """All that has been published so far: a second login says how much that is."""
        with SoupClient(self.user, self._password, self.timeout) as probe:
            probe.login(*self._address, sequence=0, tls=self._tls)
        while self.sequence < probe.sequence:
            self._inbox.append(self._catalog.decode(self._wait_for_message()))
        return self._take_all()

    def snapshot(
        self, host: str, port: int, *, tls: ssl.SSLContext | None = None
    ) -> list[itch.Message]:
        """Fetch the books from a GLIMPSE port. A `login` afterwards goes on from them."""
        self.login(host, port, sequence=1, tls=tls)
        image: list[itch.Message] = []
        while not isinstance(message := self.receive(), itch.EndOfSnapshot):
            image.append(message)
        self.close()
        self.sequence = message.sequence
        return image

    def _take_all(self) -> list[itch.Message]:
        taken, self._inbox = list(self._inbox), deque()
        return taken


class MoldClient:
    """Receives the equities feed by unicast on `port`, and fills gaps from `request_server`."""

    def __init__(self, host: str = "127.0.0.1", port: int = 0, timeout: float = 10) -> None:
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind((host, port))
        self._socket.settimeout(timeout)
        self.port: int = self._socket.getsockname()[1]
        self.request_server: tuple[str, int] | None = None
        self.sequence = 1
        self._session = b""
        self._known = 1  # the number after the highest that is known to exist
        self._held: dict[int, bytes] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._socket.close()

    def receive(self) -> itch.Message:
        """The next message in order."""
        while self.sequence not in self._held:
            if self.sequence < self._known:
                self._request()
            packet = Packet.decode(self._socket.recv(1 << 16))
            self._session = self._session or packet.session
            if packet.session != self._session:
                continue
            if packet.size == END_OF_SESSION and packet.sequence == self.sequence:
                raise ConnectionError(f"the session {self._session.decode()} has ended")
            self._known = max(self._known, packet.sequence + len(packet.messages))
            numbered = enumerate(packet.messages, packet.sequence)
            self._held |= {number: data for number, data in numbered if number >= self.sequence}
        self.sequence += 1
        return itch.EQUITIES.decode(self._held.pop(self.sequence - 1))

    def _request(self) -> None:
        if self.request_server is None:
            raise ConnectionError(
                f"message {self.sequence} was lost, and there is no request_server"
            )
        count = min(self._known - self.sequence, END_OF_SESSION - 1)
        self._socket.sendto(
            Packet(self._session, self.sequence, count).encode(), self.request_server
        )
