"""Load generators. Messages are built beforehand, so that the client costs next to nothing."""

import socket
import statistics
import threading
import time
from collections.abc import Sequence

from jpvenue.protocols.fix.codec import encode, wrap
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.protocols.fix.versions import VERSIONS, VersionName
from jpvenue.protocols.soup import packets
from jpvenue.testing import ouch
from scripts.bench.flows import Request


class Load:
    """One pipelined session."""

    report_mark: bytes  # once in each report of an order
    reject_mark: bytes

    def __init__(self, port: int) -> None:
        self.line = socket.create_connection(("127.0.0.1", port), 60)
        self.line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def encode(self, request: Request) -> bytes:
        raise NotImplementedError

    def last_word(self) -> tuple[bytes, bytes]:
        """A message, and bytes that only its answer holds."""
        raise NotImplementedError

    def read_until(self, mark: bytes) -> bytes:
        chunks = [b""]
        while mark not in b"".join(chunks[-2:]):
            chunks.append(self.line.recv(1 << 16))
            if not chunks[-1]:
                raise ConnectionError("the venue hung up")
        return b"".join(chunks)

    def prepare(self, flow: Sequence[Request]) -> tuple[bytes, bytes]:
        data = b"".join(map(self.encode, flow))
        last, mark = self.last_word()
        return data + last, mark

    def pour(self, data: bytes, mark: bytes) -> bytes:
        sender = threading.Thread(target=self.line.sendall, args=(data,))
        sender.start()
        replies = self.read_until(mark)
        sender.join()
        return replies

    def throughput(self, flow: Sequence[Request]) -> float:
        prepared = self.prepare(flow)
        start = time.perf_counter()
        replies = self.pour(*prepared)
        elapsed = time.perf_counter() - start
        self.check(flow, replies)
        return len(flow) / elapsed

    def check(self, flow: Sequence[Request], replies: bytes) -> None:
        orders = sum(request.kind == "new" for request in flow)
        if replies.count(self.report_mark) < orders or self.reject_mark in replies:
            raise AssertionError("orders were rejected or left unanswered")

    def round_trip(self, flow: Sequence[Request]) -> list[float]:
        """One order at a time: p50, p99 and p99.9, in microseconds."""
        times = []
        for message in [self.encode(request) for request in flow]:
            start = time.perf_counter()
            self.line.sendall(message)
            self.read_until(self.report_mark)
            times.append(time.perf_counter() - start)
        thousandths = statistics.quantiles(times, n=1000)
        return [thousandths[rank - 1] * 1e6 for rank in (500, 990, 999)]


class FixLoad(Load):
    report_mark = b"\x0135=8\x01"
    reject_mark = b"\x01150=8\x01"

    def __init__(
        self,
        port: int,
        session: str = "FIX0",
        first_number: int = 1,
        version: VersionName = "4.2",
        more: str = "",
    ) -> None:
        """`more` has further fields for each order and replace."""
        super().__init__(port)
        self._session, self._number, self._more = session, first_number - 1, more
        self._version = VERSIONS[version]
        logon = "98=0|108=0|" + "141=Y|" * (first_number == 1)
        self.line.sendall(self.message("A", logon + encode([(1137, self._version.application_id)])))
        self.read_until(b"\x0135=A\x01")
        self.pour(*self.last_word())

    def message(self, kind: str, body: str) -> bytes:
        self._number += 1
        header = f"35={kind}|34={self._number}|49={self._session}|52={timestamp(time.time_ns())}|"
        return wrap(f"{header}56=VENUE|{body}".replace("|", "\x01"), self._version.begin_string)

    def encode(self, request: Request) -> bytes:
        body = f"11=order-{request.id}|55={request.symbol}|54={1 if request.buying else 2}|"
        body += "60=20261221-01:00:00.000|"
        if request.kind != "new":
            body += f"41=order-{request.previous}|"
        if request.kind != "cancel":
            body += f"21=1|38={request.quantity}|40=2|44={request.yen}|{self._more}"
        return self.message({"new": "D", "cancel": "F", "replace": "G"}[request.kind], body)

    def one_at_a_time(self, flow: Sequence[Request]) -> float:
        """Requests a second, when each waits for the first of its answers."""
        messages = [(self.encode(each), f"\x0111=order-{each.id}\x01".encode()) for each in flow]
        start = time.perf_counter()
        for message, mark in messages:
            self.line.sendall(message)
            self.read_until(mark)
        return len(flow) / (time.perf_counter() - start)

    def last_word(self) -> tuple[bytes, bytes]:
        probe = f"112=end{self._number}|"
        return self.message("1", probe), probe.replace("|", "\x01").encode()


class OuchLoad(Load):
    report_mark = b"\x00\x42SA"
    reject_mark = b"\x00\x0fSJ\x00\x00\x20"  # with the start of a time just after 10:00

    def __init__(self, port: int, user: str = "OUCH0") -> None:
        super().__init__(port)
        self._token = 0
        self.line.sendall(packets.Login(user, "", sequence=1).encode())
        self.read_until(b"\x00\x0bSS")

    def encode(self, request: Request) -> bytes:
        self._token, price = request.id, request.yen * 10
        message: ouch.Message = ouch.Cancel(request.previous)
        if request.kind == "new":
            side = "B" if request.buying else "S"
            message = ouch.Enter(
                request.id, "bench", side, request.quantity, request.symbol, price=price
            )
        elif request.kind == "replace":
            message = ouch.Replace(request.previous, request.id, request.quantity, price)
        return packets.packet(packets.DATA, message.encode())

    def last_word(self) -> tuple[bytes, bytes]:
        order = ouch.Enter(self._token + 1, "the end", "B", 100, "7203", price=20000)
        return packets.packet(packets.DATA, order.encode()), b"the end"
