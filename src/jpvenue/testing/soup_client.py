"""The SoupBinTCP side of the OUCH and ITCH clients."""

import selectors
import socket
import ssl
import threading
import time
from contextlib import suppress
from typing import Self

from jpvenue.protocols.soup import packets
from jpvenue.testing.lines import open_line

_REFUSALS = {b"A": "not authorized", b"S": "no such session"}


class SoupClient:
    """Sends its own heartbeats. `sequence` is the number of the next message to come.

    A wait longer than `timeout` seconds raises TimeoutError; a closed line, ConnectionError.
    """

    def __init__(self, user: str, password: str = "", timeout: float = 10) -> None:
        self.user, self.timeout = user, timeout
        self.session, self.sequence = "", 1
        self._password = password
        self._socket: socket.socket | None = None
        self._using = threading.Lock()  # a TLS socket must not be used by two threads at once
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def login(
        self,
        host: str,
        port: int,
        sequence: int | None = None,
        *,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        """Go on from where this client left off, or from `sequence`; 0 means from now."""
        self.close()
        self._address, self._buffer, self._start = (host, port), b"", 0
        self._socket, self._tls = open_line(host, port, self.timeout, tls), tls
        wanted = self.sequence if sequence is None else sequence
        self._send(packets.Login(self.user, self._password, self.session, wanted).encode())
        kind, payload = self._packet()
        if kind != packets.ACCEPTED:
            raise ConnectionError(
                f"the login was refused: {_REFUSALS.get(payload, 'for no known reason')}"
            )
        self.session, self.sequence = packets.Accepted.decode(payload)
        self._closed = threading.Event()
        threading.Thread(target=self._keep_alive, args=(self._closed,), daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        with self._using:
            if self._socket is not None:
                self._socket.close()
                self._socket = None

    def _keep_alive(self, closed: threading.Event) -> None:
        with suppress(OSError):
            while not closed.wait(0.5):
                self._send(packets.packet(packets.CLIENT_HEARTBEAT))

    def _line(self) -> socket.socket:
        if self._socket is None:
            raise ConnectionError(f"{self.user} is not connected")
        return self._socket

    def _send(self, data: bytes) -> None:
        with self._using:
            self._line().sendall(data)

    def _has_input(self, wait: float = 0) -> bool:
        return self._start < len(self._buffer) or self._is_readable(wait)

    def _is_readable(self, wait: float) -> bool:
        line = self._line()
        if isinstance(line, ssl.SSLSocket) and line.pending():
            return True
        with selectors.DefaultSelector() as selector:
            selector.register(line, selectors.EVENT_READ)
            return bool(selector.select(wait))

    def _next(self) -> bytes | None:
        """The next sequenced message, or None for a heartbeat."""
        kind, payload = self._packet()
        if kind == packets.END_OF_SESSION:
            raise ConnectionError(f"the session {self.session} has ended")
        if kind != packets.SEQUENCED:
            return None
        self.sequence += 1
        return payload

    def _wait_for_message(self) -> bytes:
        deadline = time.monotonic() + self.timeout
        while (message := self._next()) is None:
            if time.monotonic() > deadline:
                raise TimeoutError(f"no message came to {self.user}")
        return message

    def _packet(self) -> tuple[int, bytes]:
        body = self._take(int.from_bytes(self._take(2)))
        return body[0], body[1:]

    def _take(self, size: int) -> bytes:
        while len(self._buffer) - self._start < size:
            if not self._is_readable(self.timeout):
                raise TimeoutError(f"nothing came to {self.user}")
            with self._using:
                more = self._line().recv(1 << 16)
            if not more:
                raise ConnectionError(f"the venue closed {self.user}'s connection")
            self._buffer, self._start = self._buffer[self._start :] + more, 0
        self._start += size
        return self._buffer[self._start - size : self._start]
