"""One client's TCP connection, with a bound on what is buffered in each direction."""

import asyncio
import time
from abc import abstractmethod
from collections import deque
from collections.abc import Callable, Iterator
from typing import cast

from jpvenue.config.schema import Limits
from jpvenue.gateways.net.keepalive import keep_alive
from jpvenue.gateways.net.pending import PendingLogons
from jpvenue.protocols import notes
from jpvenue.runtime.sequencer import Action, Sequencer

# Bytes to send, and what to call once the socket has taken all of them.
Chunk = tuple[bytes, Action | None]

_READ_BYTES = 32 * 1024
_LONE_MESSAGE_BYTES = 512
_MOST_EARLY_BYTES = 1 << 20
_REPLAY_BYTES = 1024  # what a replay that has not begun counts for among the unread
_LINGER_SECONDS = 2.0
_LOGON_ATTEMPTS = 20
_LOGON_RETRY_SECONDS = 0.01
_read_buffer = memoryview(bytearray(_READ_BYTES))  # shared: each read is copied out at once


class Connection(asyncio.BufferedProtocol):
    def __init__(self, sequencer: Sequencer, limits: Limits, everyone: set["Connection"]) -> None:
        self.sequencer = sequencer
        self.limits = limits
        self.host = self.address = "?"
        self.inbox = b""
        self.backlog = 0  # bytes read whose jobs have not run
        self.ending: str | None = None  # why, once it is known that the connection will end
        self.wrote_at = 0.0
        self.delay = 0.0  # a fault: each write waits this many seconds
        self.pending: PendingLogons | None = None
        self._everyone = everyone
        self._loop = asyncio.get_running_loop()
        self._outbox: deque[Chunk | Iterator[Chunk] | float] = deque()  # a float: wait until
        self._held = 0
        self._blocked = False
        self._on_drained: Action | None = None
        self._closing = False
        self._logon_attempts = 0

    @abstractmethod
    def received(self) -> None:
        """Take the whole messages off the front of `inbox`."""

    @abstractmethod
    def end(self, reason: str) -> None:
        """Take nothing more, answer what was taken, and disconnect as the protocol has it."""

    @abstractmethod
    def ended(self, reason: str) -> None: ...

    # Reading

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        # Any byte that the socket will not take blocks writing, so what was written is known.
        self._transport.set_write_buffer_limits(high=1, low=0)
        if peer := transport.get_extra_info("peername"):
            self.host, self.address = peer[0], f"{peer[0]}:{peer[1]}"
        if (line := transport.get_extra_info("socket")) is not None:
            keep_alive(line, self.limits.keepalive_seconds)
        self._everyone.add(self)
        seconds = self.limits.logon_seconds
        self._deadline = self._loop.call_later(
            seconds, self.abort, f"no logon within {seconds} s (limits.logon_seconds)"
        )
        if self.pending is not None:
            self.pending.add(self)

    def admitted(self) -> None:
        if self.pending is not None:
            self.pending.discard(self)
        if not self._closing:
            self._deadline.cancel()

    def get_buffer(self, sizehint: int) -> memoryview:
        return _read_buffer

    def buffer_updated(self, nbytes: int) -> None:
        if self.ending is None:
            self.inbox += _read_buffer[:nbytes]
            # A lone message is answered at once. A flood waits to share a commit with others'.
            if nbytes < _LONE_MESSAGE_BYTES and self.sequencer.journal.commits_are_cheap:
                self.sequencer.run_inline(self.received)
            else:
                self.received()

    def submit(self, job: Action, size: int, after: float = 0) -> None:
        """Queue a job for `size` bytes of input. Reading waits while a bufferful is queued."""

        def run() -> None:
            self.backlog -= size
            if self.backlog < _READ_BYTES // 2 <= self.backlog + size:
                self._while_open(self._transport.resume_reading)
            job()

        if self.backlog < _READ_BYTES // 2 <= self.backlog + size:
            self._while_open(self._transport.pause_reading)
        self.backlog += size
        if after:
            self._loop.call_later(after, self.sequencer.submit, run)
        else:
            self.sequencer.submit(run)

    def submit_alone(self, job: Action, after: float = 0) -> None:
        """Queue a job, perhaps after some seconds, and read nothing more until it has run."""
        self.submit(job, _READ_BYTES, after)

    @property
    def may_try_again(self) -> bool:
        return self._logon_attempts < _LOGON_ATTEMPTS

    def try_again_soon(self, logon: Action) -> None:
        """A client that reconnects at once can get here before the end of its old connection."""
        self._logon_attempts += 1
        self._loop.call_later(_LOGON_RETRY_SECONDS, self.submit_alone, logon)

    def limit_early_input(self) -> None:
        if len(self.inbox) > _MOST_EARLY_BYTES:
            self.abort("it sent too much before its logon was answered")

    def _while_open(self, action: Callable[[], None]) -> None:
        if not self._transport.is_closing():
            action()

    # Writing

    def write(self, data: bytes, written: Action | None = None) -> None:
        if self._closing or self._transport.is_closing():
            return
        if self.delay:
            self._outbox.append(time.monotonic() + self.delay)
            if len(self._outbox) == 1:
                self._drain()
        if not self._outbox and not self._blocked:
            self._put(data, written)
            return
        self._outbox.append((data, written))
        self._hold(len(data))

    def fall_silent(self, seconds: float) -> None:
        """A fault: nothing leaves for so long. It takes the place of any earlier wait."""
        waiting = (each for each in self._outbox if not isinstance(each, float))
        self._outbox = deque([time.monotonic() + seconds, *waiting])
        self._drain()

    @property
    def unread(self) -> int:
        """The bytes that the socket has not yet taken."""
        return self._held + self._transport.get_write_buffer_size()

    def _hold(self, size: int) -> None:
        self._held += size
        if self.unread > self.limits.unread_bytes:
            self.abort(f"it left more than {self.limits.unread_bytes} bytes unread")

    def play(self, chunks: Iterator[Chunk]) -> None:
        """Send these as fast as the client reads, one for each turn of the loop."""
        self._outbox.append(chunks)
        self._hold(_REPLAY_BYTES)
        if len(self._outbox) == 1:
            self._drain()

    def _put(self, data: bytes, written: Action | None) -> None:
        self._transport.write(data)
        self.wrote_at = time.monotonic()
        if self._transport.get_write_buffer_size():
            self._blocked, self._on_drained = True, written
        elif written is not None and not self._transport.is_closing():
            written()

    def resume_writing(self) -> None:
        self._blocked = False
        written, self._on_drained = self._on_drained, None
        if written is not None:
            written()
        self._loop.call_soon(self._drain)

    def _drain(self) -> None:
        while self._outbox and not self._blocked and not self._transport.is_closing():
            head = self._outbox[0]
            if isinstance(head, tuple):
                self._outbox.popleft()
                self._held -= len(head[0])
                self._put(*head)
            elif isinstance(head, float):
                if (wait := head - time.monotonic()) > 0:
                    self._loop.call_later(wait + 0.001, self._drain)
                    return
                self._outbox.popleft()
            elif (chunk := next(head, None)) is None:
                self._outbox.popleft()
                self._held -= _REPLAY_BYTES
            else:
                self._put(*chunk)
                self._loop.call_soon(self._drain)
                return
        if self._closing and not self._outbox and not self._transport.is_closing():
            # Closing with input unread would reset the connection, and lose the last replies.
            if self._transport.can_write_eof():
                self._transport.write_eof()
            else:
                self._transport.close()

    # Ending

    def stop_listening(self, reason: str) -> None:
        """Discard all further input. The first reason given is the one that is logged."""
        self.ending = self.ending or reason

    def close(self, reason: str) -> None:
        """End the connection once what is queued has left, or soon in any case."""
        self.stop_listening(reason)
        if not self._closing and self in self._everyone:
            self._closing = True
            self._deadline.cancel()
            self._deadline = self._loop.call_later(_LINGER_SECONDS, self.abort, reason)
            self._drain()

    def abort(self, reason: str) -> None:
        self.stop_listening(reason)
        self._transport.abort()

    def eof_received(self) -> None:
        self.stop_listening(notes.CLIENT_CLOSED)

    def connection_lost(self, exc: Exception | None) -> None:
        self._deadline.cancel()
        self._everyone.discard(self)
        if self.pending is not None:
            self.pending.discard(self)
        self._outbox.clear()
        self._on_drained = None
        self.stop_listening(f"{notes.CONNECTION_LOST} ({exc or 'closed'})")
        self.ended(str(self.ending))
