"""One FIX session: the only owner of its state, which changes by the table in `states`."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple

from jpvenue.core.units import Instant
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin, cures, logon, routing, sanitize
from jpvenue.protocols.fix.gap import ACTED_ON
from jpvenue.protocols.fix.inbound import Inbound, LoggedOut
from jpvenue.protocols.fix.ports import Acceptor, Application, MessageStore, PeerT
from jpvenue.protocols.fix.sanitize import Garbled, Message
from jpvenue.protocols.fix.states import TRANSITIONS, State, Trigger, deadlines
from jpvenue.protocols.refusal import InUse, Refused

_MOST_GARBLED = 100
_RUN = 256  # messages parsed, or released from a gap, at a time: about what one read brings


class Bounds(NamedTuple):
    gap_bytes: int
    resend_seconds: int


@dataclass
class _Line(Generic[PeerT]):
    """All that a Logon begins."""

    inbound: Inbound[PeerT]
    heartbeat: int
    deadlines: dict[State, float]
    clock_skew: int
    garbled: int = 0
    quiet_seconds: float = 0  # since the venue last sent anything
    quiet_since: int = 0  # its next number then


class FixSession(Generic[PeerT]):
    """The caller supplies the time: the wall clock as `now`, and its passing by `tick`."""

    def __init__(
        self,
        store: MessageStore[PeerT],
        application: Application[PeerT],
        new_acceptor: Callable[[], Acceptor],
        bounds: Bounds,
    ) -> None:
        self.state = State.DISCONNECTED
        self.bounds = bounds
        self._store, self._application, self._new_acceptor = store, application, new_acceptor
        self._numbers = store.position
        self._line: _Line[PeerT] | None = None
        self._unread: deque[bytes] = deque()
        self._run: deque[Message | Garbled] = deque()
        self._seconds_in_state = 0.0

    @property
    def peer(self) -> PeerT | None:
        return self._line.inbound.peer if self._line else None

    @property
    def is_logged_on(self) -> bool:
        return self.state not in (State.DISCONNECTED, State.LOGOUT_SENT)

    @property
    def clock_skew(self) -> int:
        return self._line.clock_skew if self._line else 0

    @property
    def heartbeat_seconds(self) -> int | None:
        return self._line.heartbeat if self._line else None

    def _move(self, trigger: Trigger) -> None:
        if (state := TRANSITIONS[self.state].get(trigger)) is not None:
            self.state, self._seconds_in_state = state, 0.0

    # Logging on

    def log_on(self, peer: PeerT, message: Message, now: Instant) -> None:
        """Raises Refused. That moves no number, except for a Logout that says it is too low."""
        if self.peer is not None:
            raise InUse(self.peer.address)
        logon.check_form(message, now)
        numbers, number = self._numbers, int(message.fields["34"])
        counted = self._store.take_counted_logouts()
        if not logon.resets(message):
            logon.follow_the_engine(self._store, number, counted if number > 1 else 0)
            logon.check_numbers(message, numbers.next_out, numbers.must_reset_from)
            if number < numbers.next_in:
                raise self._too_low(peer, message, number)
        self._accept(peer, message, now)
        self._store.redeliver()

    def _too_low(self, peer: PeerT, message: Message, number: int) -> Refused:
        """The client counts the Logout as the next message due, which must not be a report."""
        reason = cures.too_low(self._numbers.next_in, number)
        if number == 1 or not self._store.has_unwritten():
            self._store.attach(peer)
            self._reply(message, admin.LOGOUT, admin.logout(reason))
            self._store.attach(None)
        return Refused(reason, cures.CLIENT_IS_BEHIND)

    def _accept(self, peer: PeerT, message: Message, now: Instant) -> None:
        store, numbers, resets = self._store, self._numbers, logon.resets(message)
        acceptor, heartbeat = self._new_acceptor(), int(message.fields["108"])
        acceptor.log_on(message)
        inbound = Inbound(peer, acceptor, store, self._application, self.bounds.gap_bytes)
        allowed = deadlines(heartbeat, self.bounds.resend_seconds)
        self._line = _Line(inbound, heartbeat, allowed, logon.clock_skew(message, now))
        self._move(Trigger.LOGON)
        if numbers.version != store.version.name and numbers.next_in > 1:
            store.note(f"it spoke FIX {numbers.version}, and now speaks FIX {store.version.name}")
        if resets:
            self._reset_numbers()
        numbers.must_reset_from, numbers.version = 0, store.version.name
        inbound.count(1 if resets else int(message.fields["34"]))
        store.attach(peer)
        self._reply(message, admin.LOGON, admin.logon(heartbeat, resets, store.version))
        store.note(f"logged on from {peer.address}" + (", resetting numbers" if resets else ""))
        answer = numbers.next_out - 1
        if (wanted := logon.next_expected(message)) is not None and wanted < answer:
            store.note(f"resend: the client's Logon asked for all from {wanted}")
            store.resend(peer, wanted, answer)
        self._application.on_logon()
        self._follow_gap(inbound, narrowed=False)

    def _log_on_again(self, peer: PeerT, message: Message, now: Instant) -> None:
        try:
            if not logon.resets(message):
                raise Refused("A second Logon came without 141=Y", "log on once on a connection")
            logon.check_form(message, now)
            logon.check_application(message, self._store.version)
            self._accept(peer, message, now)
            self._store.redeliver_behind(peer)
        except Refused as refused:
            self.log_out(refused.reason, str(refused))

    def _reply(self, message: Message, kind: str, body: str) -> None:
        self._store.post(kind, routing.header_of_reply(message.fields) + body)

    # Receiving

    def receive(self, messages: Iterable[bytes], now: Instant) -> bool:
        """True if it has paused after much work. Call it again, after others' turns."""
        unread, run, numbers, released, pauses = self._unread, self._run, self._numbers, 0, False
        unread.extend(messages)
        expected_at_first = numbers.next_in
        while (line := self._line) is not None and not pauses:
            inbound, gap = line.inbound, line.inbound.gap
            if unread and not run:
                run += [sanitize.read(unread.popleft()) for _ in range(min(_RUN, len(unread)))]
            try:
                if gap.size and (held := gap.release(numbers.next_in)) is not None:
                    released += 1
                    self._take_held(inbound, held, now)
                elif not run:
                    self._follow_gap(inbound, narrowed=numbers.next_in != expected_at_first)
                    break
                elif self.state is State.LOGGED_ON and inbound.take_requests(run):
                    self._move(Trigger.MESSAGE)
                else:
                    self._take(inbound, run.popleft(), now)
            except Garbled as garbled:
                self.ignore_garbled(str(garbled))
            except LoggedOut as reason:
                self.disconnect(str(reason))
            pauses = self._application.wants_a_pause() or released == _RUN
        self._store.save()
        return pauses

    def ignore_garbled(self, why: str) -> None:
        if (line := self._line) is not None:
            self._store.note(notes.IGNORED + why)
            line.garbled += 1
            if line.garbled == _MOST_GARBLED:
                self.log_out(f"{_MOST_GARBLED} garbled messages")

    def _take_held(self, inbound: Inbound[PeerT], data: bytes, now: Instant) -> None:
        if data == ACTED_ON:
            inbound.count(self._numbers.next_in)
        else:
            self._take(inbound, sanitize.read(data), now)

    def _take(self, inbound: Inbound[PeerT], message: Message | Garbled, now: Instant) -> None:
        if isinstance(message, Garbled):
            raise message
        self._move(Trigger.MESSAGE)
        if (number := message.number) is None:
            self.log_out("MsgSeqNum (34) is missing, or is not a number")
        elif self.state is State.LOGOUT_SENT:  # a request is not counted, so it is asked for again
            if message.kind == admin.LOGOUT:
                inbound.count(number)
                self.disconnect("the client answered the Logout")
        elif message.kind != admin.LOGON:
            inbound.take(message, number)
        elif number < self._numbers.next_in and message.fields.get("43") == "Y":
            self._store.note("ignored a duplicate of a Logon")
        else:
            self._log_on_again(inbound.peer, message, now)

    def _follow_gap(self, inbound: Inbound[PeerT], narrowed: bool) -> None:
        gap, expected = inbound.gap, self._numbers.next_in
        if gap.highest < expected:
            self._move(Trigger.GAP_FILLED)
        elif gap.is_unasked(expected) and self.is_logged_on:
            gap.note_request()
            self._move(Trigger.GAP_FOUND)
            self._request_resend()
        elif narrowed:
            self._move(Trigger.GAP_NARROWED)

    def _request_resend(self) -> None:
        self._store.post(admin.RESEND_REQUEST, admin.resend_request(self._numbers.next_in))
        self._store.note(f"gap: asked the client to resend from {self._numbers.next_in}")

    # Time

    def tick(self, seconds: float, is_listening: bool) -> None:
        """While the venue is too busy to listen, heartbeats go out but no deadline comes nearer."""
        if (line := self._line) is None:
            return
        self._seconds_in_state += seconds if is_listening else 0
        if self._seconds_in_state >= line.deadlines[self.state]:
            self._time_out(line.heartbeat)
        if line.quiet_since != self._numbers.next_out:
            line.quiet_seconds = 0
        line.quiet_seconds += seconds
        if self.is_logged_on and 0 < line.heartbeat <= line.quiet_seconds:
            self._store.post(admin.HEARTBEAT, "")
            line.quiet_seconds = 0
        line.quiet_since = self._numbers.next_out

    def _time_out(self, heartbeat: int) -> None:
        match TRANSITIONS[self.state][Trigger.DEADLINE]:
            case State.TEST_REQUEST_SENT:
                self._store.post(admin.TEST_REQUEST, admin.test_request("TEST"))
                self._store.note(notes.CLIENT_IS_SILENT)
            case State.RESEND_REQUESTED_TWICE:
                self._request_resend()
            case _:
                self.log_out(*cures.of_deadline(self.state, heartbeat, self._numbers.next_in))
        self._move(Trigger.DEADLINE)

    def start_day(self, resets: bool) -> None:
        if resets:
            self.log_out("A new trading day: sequence numbers start again at 1", cures.DAY_ROLLED)
            if self._numbers.next_in > 1:
                self._numbers.must_reset_from = self._numbers.next_in
            self._reset_numbers()
        elif self._line is not None:
            # They come again as duplicates, which say when they were first sent.
            self._line.inbound.gap.forget_messages()

    # Ending

    def log_out(self, text: str, reason: str | None = None) -> None:
        """Send a Logout, and do not wait for the answer. `reason` is for the log."""
        self.begin_logout(text)
        self.disconnect(reason or text)

    def begin_logout(self, text: str) -> None:
        """A client discards what comes after the Logout, so nothing may."""
        if self.is_logged_on:
            self._store.post(admin.LOGOUT, admin.logout(text))
            self._store.attach(None)
            self._store.note(f"sent Logout: {text}")
            self._move(Trigger.LOGOUT)

    def disconnect(self, reason: str) -> None:
        if (line := self._line) is not None:
            self._line = None
            self._unread.clear()
            self._run.clear()
            self._move(Trigger.DISCONNECT)
            self._store.attach(None)
            self._store.note(notes.DISCONNECTED + reason)
            self._store.save()
            self._application.on_disconnect(line.inbound.peer, reason)

    # The numbers

    def set_numbers(self, next_in: int | None, next_out: int | None) -> None:
        """For the operator, while it is disconnected."""
        numbers = self._numbers
        numbers.next_in, numbers.must_reset_from = next_in or numbers.next_in, 0
        numbers.version = self._store.version.name
        if next_out is not None and next_out < numbers.next_out:
            self._store.renumber(next_out)
        else:
            self._store.skip_to(next_out or numbers.next_out)

    def skip_number(self) -> None:
        self._store.note(f"{notes.SKIPPED}{self._numbers.next_out}")
        self._store.skip_to(self._numbers.next_out + 1)

    def _reset_numbers(self) -> None:
        self._store.renumber()
        self._numbers.next_in = 1
