"""A small blocking FIX client."""

import socket
import ssl
import time
import uuid
from collections import deque
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any, Self, cast

import simplefix

from jpvenue.core.orders import Side
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.convert import convert
from jpvenue.protocols.fix import admin, codes
from jpvenue.protocols.fix.codec import has_right_checksum
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.protocols.fix.versions import VERSIONS, VersionName
from jpvenue.testing.fix_message import FixMessage
from jpvenue.testing.lines import open_line

Tags = Mapping[int, object]
_HEADER_TAGS = (43, 97, 122, 1128)
_READ_BYTES = 2048  # simplefix copies its whole buffer for each field


class FixClient:
    """Keeps its sequence numbers, answers test requests, and recovers gaps in both directions.

    A wait longer than `timeout` seconds raises TimeoutError; a closed line, ConnectionError.
    """

    def __init__(
        self,
        session: str,
        target: str = "VENUE",
        password: str | None = None,
        timeout: float = 10,
        fix_version: str = "4.2",
    ) -> None:
        self.fix_version: VersionName = convert(fix_version, cast(Any, VersionName), "fix_version")
        self._version = VERSIONS[self.fix_version]
        self.session, self.target, self.timeout = session, target, timeout
        self.next_out = self.next_in = 1
        self.session_status: FixMessage | None = None  # the latest 35=h that came unasked
        self._password = password
        self._socket: socket.socket | None = None
        self._sent: dict[int, tuple[str, dict[int, object], str]] = {}
        self._inbox: deque[FixMessage] = deque()
        self._early: dict[int, FixMessage] = {}
        self._probe: str | None = ""  # empty once answered; None if a gap fill may have skipped it

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def logon(
        self,
        host: str,
        port: int,
        *,
        reset: bool = False,
        heartbeat: int = 0,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        """A `heartbeat` of 0 lets a test pause for as long as it likes."""
        self.close()
        self._socket = open_line(host, port, self.timeout, tls)
        self._parser, self._early = simplefix.FixParser(), {}
        if reset:
            self.next_out = self.next_in = 1
            self._sent = {}
        body = {98: 0, 108: heartbeat, 141: "Y" if reset else None, 554: self._password}
        self.send("A", body | {1137: self._version.application_id})
        try:
            answer = self._read()
        except ConnectionError:
            raise ConnectionError("the Logon was refused; the venue's log says why") from None
        if answer.type != "A":
            raise ConnectionError(f"the Logon was refused: {answer.get(58)}")
        self._sequence(answer)

    def logout(self) -> None:
        self.send("5")
        while not any(message.type == "5" for message in self._inbox):
            self._sequence(self._read())
        self._inbox = deque(message for message in self._inbox if message.type != "5")
        self.close()

    def close(self) -> None:
        """Drop the line without a Logout."""
        if self._socket is not None:
            self._socket.close()
            self._socket = None

    def order(
        self,
        symbol: str,
        side: Side,
        quantity: int,
        price: str | int | Decimal | None,
        tags: Tags | None = None,
    ) -> FixMessage:
        """Enter an order, at market if it has no price, and return the first report of it."""
        if side not in codes.SIDE:
            raise UsageError(f"a side is one of {', '.join(codes.SIDE)}, not {side!r}")
        body = {55: symbol, 54: codes.SIDE[side], 38: quantity, 40: 1 if price is None else 2}
        return self._ask("D", {21: 1, **body, 44: price, **(tags or {})})

    def cancel(self, order: FixMessage, tags: Tags | None = None) -> FixMessage:
        """`order` is its latest report."""
        return self._ask("F", {41: order[11], 55: order[55], 54: order[54], **(tags or {})})

    def replace(
        self,
        order: FixMessage,
        *,
        quantity: int | None = None,
        price: str | int | Decimal | None = None,
        tags: Tags | None = None,
    ) -> FixMessage:
        kept = {tag: order.get(tag) for tag in (55, 54, 38, 40, 44)}
        kept[59] = "7" if order.get(59) == "7" else None  # in 4.4 it may stand for the type
        changes = {tag: new for tag, new in ((38, quantity), (44, price)) if new is not None}
        return self._ask("G", {41: order[11], 21: 1, **kept, **changes, **(tags or {})})

    def status(self, client_id: str) -> FixMessage:
        """How the order stands that has, or had, this ClOrdID."""
        return self._ask("H", {11: client_id})

    def send(self, kind: str, tags: Tags | None = None) -> None:
        """Any message. A value of None leaves its tag out, and a list of mappings is a group."""
        self.send_bytes(self.encode(kind, tags))

    def encode(self, kind: str, tags: Tags | None = None) -> bytes:
        """Number a message without sending it."""
        number, body, now = self.next_out, dict(tags or {}), timestamp(time.time_ns())
        self.next_out += 1
        if kind in (*admin.ORDER_REQUESTS, admin.MASS_CANCEL):
            self._sent[number] = (kind, body, now)
        return self._frame(kind, number, body, now)

    def send_bytes(self, data: bytes) -> None:
        self._line().sendall(data)

    def receive(self) -> FixMessage:
        """The next report, rejection or Logout."""
        while not self._inbox:
            self._sequence(self._read())
        return self._inbox.popleft()

    def drain(self) -> list[FixMessage]:
        """All that the venue has to say so far: it answers a TestRequest only after that."""
        while True:
            self._probe = probe = uuid.uuid4().hex
            self.send("1", {112: probe})
            while self._probe:
                self._sequence(self._read())
            if not self._early and self._probe is not None:
                drained, self._inbox = list(self._inbox), deque()
                return drained

    def _ask(self, kind: str, tags: Tags) -> FixMessage:
        body = {11: uuid.uuid4().hex[:16], 60: timestamp(time.time_ns()), **tags}
        number, seen = str(self.next_out), len(self._inbox)
        self.send(kind, body)
        while True:
            self._sequence(self._read())
            for index in range(seen, len(self._inbox)):
                answer = self._inbox[index]
                named = (answer.get(11), answer.get(41) if answer.is_status else None)
                if str(body[11]) in named or answer.get(45) == number:
                    del self._inbox[index]
                    return answer
            seen = len(self._inbox)

    def _line(self) -> socket.socket:
        if self._socket is None:
            raise ConnectionError(f"{self.session} is not connected")
        return self._socket

    def _frame(self, kind: str, number: int, body: Tags, now: str) -> bytes:
        message = simplefix.FixMessage()
        header = {
            8: self._version.begin_string,
            35: kind,
            49: self.session,
            56: self.target,
            34: number,
            52: now,
        }
        for tag, text in _flattened({**header, **body}):
            message.append_pair(tag, text, header=tag in header or tag in _HEADER_TAGS)
        return bytes(message.encode())

    def _read(self) -> FixMessage:
        while True:
            while (parsed := self._parser.get_message()) is None:
                self._line().settimeout(self.timeout)
                if not (data := self._line().recv(_READ_BYTES)):
                    raise ConnectionError(f"the venue closed {self.session}'s connection")
                self._parser.append_buffer(data)
            message = FixMessage((int(tag), value.decode("latin-1")) for tag, value in parsed.pairs)
            if has_right_checksum(message.encode()):
                return message
            self.send("1", {112: self._probe or "gap"})  # the answer will show what is missing

    def _sequence(self, message: FixMessage) -> None:
        number = int(message[34])
        if message.type == "2" and 43 not in message:
            self._resend(int(message[7]))
        if message.type == "0" and message.get(112) == self._probe:
            self._probe = ""
        if number < self.next_in and message.get(43) != "Y":
            raise VenueError(f"expected sequence number {self.next_in}, but got {message}")
        if number > self.next_in and not self._early:
            self.send("2", {7: self.next_in, 16: 0})
        if number >= self.next_in:
            self._early.setdefault(number, message)
        while (due := self._early.pop(self.next_in, None)) is not None:
            self._accept(due)

    def _accept(self, message: FixMessage) -> None:
        self.next_in += 1
        if message.type == "4":
            self.next_in = int(message[36])
            self._early = {n: early for n, early in self._early.items() if n >= self.next_in}
        elif message.type == "1":
            self.send("0", {112: message[112]})
        elif message.type == "h" and 335 not in message:
            self.session_status = message
        elif message.type not in ("A", "0", "2"):
            self._inbox.append(message)

    def _resend(self, first: int) -> None:
        now, data = timestamp(time.time_ns()), []
        for number in range(first, self.next_out):
            kind, body, then = self._sent.get(number, ("4", {123: "Y", 36: number + 1}, now))
            data.append(self._frame(kind, number, {**body, 43: "Y", 122: then}, now))
        self._probe = self._probe and None
        self.send_bytes(b"".join(data))


def _flattened(tags: Tags) -> Iterator[tuple[int, str | bytes]]:
    for tag, value in tags.items():
        if isinstance(value, list):
            yield tag, str(len(value))
            for entry in value:
                yield from _flattened(entry)
        elif value is not None:
            yield tag, value if isinstance(value, bytes) else str(value)
