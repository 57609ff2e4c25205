"""A FIX client's connection: it finds whole messages, logs them, and gives them to the session."""

import time
from collections.abc import Sequence
from functools import partial

from jpvenue.config.schema import Limits
from jpvenue.gateways.fix.admission import Admission
from jpvenue.gateways.fix.application import FixApplication
from jpvenue.gateways.fix.store import stream_name
from jpvenue.gateways.net.connection import Connection
from jpvenue.journal.records import Traffic
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin, codec
from jpvenue.protocols.fix.masking import masked, masked_fragment
from jpvenue.protocols.fix.states import State
from jpvenue.protocols.refusal import InUse
from jpvenue.runtime.sequencer import Action, Sequencer

_LOGGED_GARBLE_BYTES = 1024
_NOT_FIX = (
    "it sent something other than a well-formed FIX message; check the port, whether both sides "
    "use TLS, that fields end in SOH, and BodyLength (9)"
)


class FixConnection(Connection):
    def __init__(
        self, admission: Admission, sequencer: Sequencer, limits: Limits, everyone: set[Connection]
    ) -> None:
        super().__init__(sequencer, limits, everyone)
        self._admission = admission
        self._has_sent_logon = False
        self._application: FixApplication | None = None
        self._behind: list[Action] | None = None  # the jobs that wait while the session pauses

    def received(self) -> None:
        application = self._application
        if self._has_sent_logon and application is None:
            self.limit_early_input()
            return
        size, frames = len(self.inbox), codec.split(self.inbox, self.limits.fix_message_bytes)
        self.inbox = frames.rest
        if application is None:
            self._await_logon(frames)
            return
        if self._may_jump_the_queue(application, frames):
            self._take(application, frames)
        elif frames.messages or frames.garbled:
            self._queue(partial(self._take, application, frames), size - len(frames.rest))
        if frames.oversized:
            self.end(self._too_big(frames.oversized))

    def end(self, reason: str) -> None:
        self.stop_listening(reason)
        self._queue(partial(self._leave, reason, log_out=True), 0)

    def ended(self, reason: str) -> None:
        if self._application is not None:
            self._queue(partial(self._leave, reason, log_out=False), 0)
        elif not self._has_sent_logon and reason != notes.CLIENT_CLOSED:
            self.sequencer.note(stream_name(""), f"dropped {self.address}: {reason}")

    def _queue(self, job: Action, size: int) -> None:
        self.submit(partial(self._in_turn, job), size)

    def _in_turn(self, job: Action) -> None:
        if self._behind is None:
            job()
        else:
            self._behind.append(job)

    def _leave(self, reason: str, log_out: bool) -> None:
        if self._application is not None and (session := self._application.session).peer is self:
            (session.log_out if log_out else session.disconnect)(reason)

    def _too_big(self, size: int) -> str:
        most = self.limits.fix_message_bytes
        return f"a message of {size} bytes is over the limit of {most} (limits.fix_message_bytes)"

    # Logging on

    def _await_logon(self, frames: codec.Frames) -> None:
        if frames.garbled:
            self.abort(_NOT_FIX)
        elif frames.messages:
            self._has_sent_logon = True
            self.inbox = b"".join(frames.messages[1:]) + self.inbox
            self.submit_alone(partial(self._log_on, frames.messages[0]))
        elif frames.oversized:
            self.abort(self._too_big(frames.oversized))

    def _log_on(self, data: bytes) -> None:
        try:
            self._application = self._admission.log_on(self, data, self.may_try_again)
        except InUse:
            self.try_again_soon(partial(self._log_on, data))
        if self._application is not None:
            self.admitted()
            self.received()

    # Logged on

    def _may_jump_the_queue(self, application: FixApplication, frames: codec.Frames) -> bool:
        """A lone heartbeat does not wait for long work, so long as nothing is owed before it."""
        return (
            not self.backlog
            and len(frames.messages) == 1
            and codec.type_of(frames.messages[0]) in (admin.HEARTBEAT, admin.TEST_REQUEST)
            and application.session.state in (State.LOGGED_ON, State.TEST_REQUEST_SENT)
            and not application.out.owes_earlier_reports()
        )

    def _take(self, application: FixApplication, frames: codec.Frames) -> None:
        batch, stream, messages = self.sequencer.batch, application.out.name, frames.messages
        data = b"".join(messages)
        logged = messages if masked(data) == data else map(masked, messages)
        batch.traffic += [Traffic(stream, "in", message) for message in logged]
        self._receive(application, messages)
        for garble in filter(bytes.strip, frames.garbled):
            if application.session.peer is self:
                fragment = masked_fragment(garble)[:_LOGGED_GARBLE_BYTES]
                self.sequencer.record(Traffic(stream, "in", fragment))
                application.session.ignore_garbled("its BodyLength or envelope is wrong")

    def _receive(self, application: FixApplication, messages: Sequence[bytes]) -> None:
        session = application.session
        if session.peer is self and session.receive(messages, time.time_ns()):
            self._behind, wait = [], application.inquiries.take_wait()
            self.submit_alone(partial(self._resume, application), 0 if self.ending else wait)

    def _resume(self, application: FixApplication) -> None:
        behind, self._behind = self._behind or [], None
        self._receive(application, ())
        for job in behind:
            self._in_turn(job)
