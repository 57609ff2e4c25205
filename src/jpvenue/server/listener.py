"""Accepts one port's connections. The loop's own server cannot give up on a TLS handshake."""

import asyncio
import socket
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from jpvenue.gateways.net.pending import PendingLogons

_PAUSE_SECONDS = 0.05


@dataclass(eq=False)
class _Handshake:
    host: str
    task: "asyncio.Task[object]"

    def abort(self, reason: str) -> None:
        self.task.cancel()


@dataclass
class Listener:
    sock: socket.socket
    new_protocol: Callable[[], asyncio.BaseProtocol]
    pending: PendingLogons
    tls: ssl.SSLContext | None
    patience: int  # seconds, for a handshake
    handshake_failed: Callable[[], None] = lambda: None

    @contextmanager
    def accepting(self) -> Iterator[None]:
        self._loop, self._is_open = asyncio.get_running_loop(), True
        self._connecting: set[asyncio.Task[object]] = set()
        self.sock.setblocking(False)
        self._listen()
        try:
            yield
        finally:
            self._is_open = False
            self._loop.remove_reader(self.sock.fileno())
            for task in self._connecting:
                task.cancel()

    def _listen(self) -> None:
        if self._is_open:
            self._loop.add_reader(self.sock.fileno(), self._accept)

    def _accept(self) -> None:
        """One on each pass of the loop, so that the oldest can give way before the next comes."""
        try:
            accepted, address = self.sock.accept()
        except (BlockingIOError, ConnectionError):
            return
        except OSError:  # no descriptor is free
            self._loop.remove_reader(self.sock.fileno())
            self._loop.call_later(_PAUSE_SECONDS, self._listen)
            return
        with suppress(OSError):  # the peer may have gone already
            accepted.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        patience = self.patience if self.tls else None
        connecting = self._loop.connect_accepted_socket(
            self.new_protocol, accepted, ssl=self.tls, ssl_handshake_timeout=patience
        )
        handshake = _Handshake(address[0], self._loop.create_task(connecting))
        self._connecting.add(handshake.task)
        handshake.task.add_done_callback(lambda _: self._connected(handshake, accepted))
        if self.tls:
            self.pending.add(handshake)

    def _connected(self, handshake: _Handshake, accepted: socket.socket) -> None:
        self._connecting.discard(handshake.task)
        self.pending.discard(handshake)
        if handshake.task.cancelled():
            accepted.close()
        elif handshake.task.exception() and self.tls:
            self.handshake_failed()
