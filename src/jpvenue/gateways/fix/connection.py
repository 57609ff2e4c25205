"""A FIX client's connection. Only whole messages from a checked Logon onward reach QuickFIX."""

import asyncio
import re
import socket
from functools import partial
from typing import TYPE_CHECKING

from jpvenue.gateways.fix.acceptor import Notice
from jpvenue.gateways.fix.logon import Refused, admit
from jpvenue.gateways.fix.session import FixSession
from jpvenue.gateways.net.connection import Connection
from jpvenue.journal.records import Traffic
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.sanitize import sanitized
from jpvenue.protocols.text import printable

if TYPE_CHECKING:
    from jpvenue.gateways.fix.gateway import FixGateway

_MOST_GARBLED = 100
_LOGGED_GARBLE_BYTES = 1024
_CLIENT_IDS = re.compile(rb"\x01[14]1=([ -~]+)")
_KEEP_ALIVE = re.compile(r"[^\x01]*\x01[^\x01]*\x0135=[01]\x01")


class FixConnection(Connection):
    def __init__(self, gateway: "FixGateway") -> None:
        super().__init__(gateway.sequencer, gateway.limits, gateway.connections)
        self._gateway = gateway
        self._session: FixSession | None = None
        self._line: socket.socket | None = None
        self._has_sent_logon = False
        self._garbled = 0

    def received(self) -> None:
        if self._has_sent_logon and self._line is None:
            self.limit_early_input()
            return
        frames = codec.split(self.inbox, self.limits.fix_message_bytes)
        self.inbox = frames.rest
        if not self._has_sent_logon:
            self._knock(frames)
            return
        if frames.messages:
            self._feed(frames.messages)
        for data in frames.garbled:
            self._skip(data)
        if frames.oversized:
            self.end(self._too_big(frames.oversized))

    def ended(self, reason: str) -> None:
        if self._session is not None:
            self.submit(partial(self._session.disconnect, self, reason), 0)
        elif not self._has_sent_logon and not reason.startswith("the client closed"):
            self.sequencer.note("fix:", f"dropped {self.address}: {reason}")

    def end(self, reason: str) -> None:
        """Log out without waiting for the client's answer."""
        session = self._session
        self.stop_listening(reason)

        def job() -> None:
            if session is not None and session.connection is self:
                session.log_out(self, f"58={printable(reason)}\x01")
                session.disconnect(self, reason)

        self.submit(job, 0)

    def stop_listening(self, reason: str) -> None:
        super().stop_listening(reason)
        self._hang_up()

    def unprompted(self, text: str) -> None:
        """QuickFIX's timers want this sent. A heartbeat never waits behind other work."""
        if self._session is not None and self._line is not None:
            self._schedule([], [("reply", text)], urgent=True)

    # Logging on

    def _knock(self, frames: codec.Frames) -> None:
        if frames.garbled:
            self.abort("it sent something other than a well-formed FIX message")
        elif frames.messages:
            self._has_sent_logon = True
            self.inbox = b"".join(frames.messages[1:]) + self.inbox
            self.submit_alone(partial(self._log_on, frames.messages[0]))
        elif frames.oversized:
            self.abort(self._too_big(frames.oversized))

    def _log_on(self, message: bytes) -> None:
        gateway = self._gateway
        try:
            session = admit(sanitized(message), self, gateway)
        except Refused as refused:
            if refused.in_use and self.try_again_soon(partial(self._log_on, message)):
                return
            self.sequencer.record(Traffic(refused.stream, "in", codec.masked(message)))
            self.sequencer.note(refused.stream, f"logon refused from {self.address}: {refused}")
            if refused.logout:
                self.sequencer.record(Traffic(refused.stream, "out", refused.logout))
                self.sequencer.after_commit(partial(self.write, refused.logout))
            self.sequencer.after_commit(partial(self.close, "logon refused"))
            return
        self.admitted()
        self._session, session.connection = session, self
        self._line = gateway.acceptor.connect(session.config.id, session.out.position.next_in)
        asyncio.get_running_loop().add_reader(self._line, self._watch_line)
        self._feed([message])
        self.received()

    def _too_big(self, size: int) -> str:
        return f"a message of {size} bytes is over the limit of {self.limits.fix_message_bytes}"

    # Talking to QuickFIX

    def _feed(self, messages: list[bytes]) -> None:
        if self._session is None or self._line is None:
            return
        notices = self._gateway.acceptor.feed(
            self._session.config.id, self._line, list(map(sanitized, messages))
        )
        self._schedule(messages, notices, urgent=not self.backlog and len(messages) == 1)

    def _schedule(self, messages: list[bytes], notices: list[Notice], urgent: bool) -> None:
        session = self._session
        assert session is not None
        # A heartbeat that jumps the queue must not record numbers whose requests still wait.
        next_in = self._gateway.acceptor.expected(session.config.id) if messages else None
        job = partial(self._handle, session, messages, notices, next_in)
        settled = urgent and session.logged_on and not session.out.owes_earlier_reports()
        if settled and all(_KEEP_ALIVE.match(text) for _, text in notices):
            job()
        else:
            self.submit(job, sum(map(len, messages)))

    def _handle(
        self, session: FixSession, messages: list[bytes], notices: list[Notice], next_in: int | None
    ) -> None:
        batch, data, name = self.sequencer.batch, b"".join(messages), session.out.name
        logged = messages if codec.masked(data) == data else map(codec.masked, messages)
        batch.traffic += [Traffic(name, "in", message) for message in logged]
        batch.mentions += [found.decode() for found in _CLIENT_IDS.findall(data)]
        if len(notices) < len(messages):
            for message in messages:
                if not codec.has_right_checksum(message):
                    session.out.note("ignored a message whose CheckSum is wrong")
        if session.connection is self:
            session.handle(self, notices, next_in or session.out.position.next_in)

    def _skip(self, data: bytes) -> None:
        if self._session is None or not data.strip():
            return
        name = self._session.out.name
        self.sequencer.record(Traffic(name, "in", _garble_for_log(data)))
        self.sequencer.note(name, "ignored a message whose BodyLength or envelope is wrong")
        self._garbled += 1
        if self._garbled == _MOST_GARBLED:
            self.end(f"{_MOST_GARBLED} garbled messages")

    def _watch_line(self) -> None:
        """What QuickFIX writes was copied in its callbacks. Only its hanging up is news."""
        try:
            if self._line is None or self._line.recv(1 << 16):
                return
        except BlockingIOError:
            return
        except ConnectionError:
            pass
        self._gateway.run_timers()
        self._hang_up()
        if self._session is not None:
            reason = self.ending or "the session layer ended it, after a Logout or a time-out"
            self.submit(partial(self._session.disconnect, self, reason), 0)

    def _hang_up(self) -> None:
        if (line := self._line) is not None:
            self._line, self.inbox = None, b""
            asyncio.get_running_loop().remove_reader(line)
            self._gateway.acceptor.hang_up(line)


def _garble_for_log(data: bytes) -> bytes:
    """A piece that starts in mid-field could start in mid-password."""
    start = 0 if data.startswith(b"8=") else data.find(b"\x01") + 1 or len(data)
    return codec.masked(data[start : start + _LOGGED_GARBLE_BYTES])
