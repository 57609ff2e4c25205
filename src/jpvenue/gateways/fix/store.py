"""A FIX session's message store. It is the journal: QuickFIX's own cannot share its commit."""

import time
from collections import deque
from collections.abc import Iterator
from functools import partial

from jpvenue.config.schema import Session
from jpvenue.gateways.net.connection import Chunk, Connection
from jpvenue.gateways.net.stream import Stream
from jpvenue.gateways.net.unwritten import Unwritten
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position, Span, Traffic, order_name
from jpvenue.journal.store import LocalJournal
from jpvenue.protocols import notes
from jpvenue.protocols.fix import codec, resend
from jpvenue.protocols.fix.codec import Envelope
from jpvenue.protocols.fix.market.reports import MarketReport
from jpvenue.protocols.fix.reports import Report
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.protocols.fix.versions import Version
from jpvenue.runtime.sequencer import Sequencer

_LATE_SECONDS = 0.25
_SLOW_BYTES = 256 * 1024


def stream_name(client: str) -> str:
    return f"fix:{client}"


def stranger_position(client: str, sequencer: Sequencer, reader: JournalReader) -> Position:
    """Of the Logouts to an id that has no session. An engine that keeps retrying counts them."""
    name = f"stranger:{client}"
    return reader.position(name) or Position(name, sequencer.day)


def misaddressed_position(reply: Envelope, sequencer: Sequencer, reader: JournalReader) -> Position:
    """The same, for a session's client that came with another version or TargetCompID."""
    engine = f"{reply.target} {reply.begin_string} {reply.sender}"
    return stranger_position(engine, sequencer, reader)


class JournalStore(Stream):
    def __init__(
        self, comp_id: str, session: Session, sequencer: Sequencer, journal: LocalJournal
    ) -> None:
        super().__init__(stream_name(session.id), sequencer, journal.reader)
        if self.reader.position(self.name) is None:
            self.position.next_out = stranger_position(session.id, sequencer, self.reader).next_out
        self._comp_id = comp_id
        self.configure(session)
        self._connection: Connection | None = None
        self._sealed_at: deque[float | None] = deque()  # of each span that waits for its commit
        self._on_its_way: Span | None = None  # the latest, until the socket has taken it
        self._is_held_back = self._garbles = False
        self.unwritten = Unwritten(self, journal.receipts)
        if self.position.is_connected:
            self.position.is_connected = False
            self.note(notes.VENUE_DIED)
            self.save()

    def configure(self, session: Session) -> None:
        self.profile = session.profile
        self.envelope = Envelope(self.version.begin_string, self._comp_id, session.id)

    @property
    def version(self) -> Version:
        return self.profile.version

    @property
    def is_read_slowly(self) -> bool:
        line = self._connection
        return line is not None and line.unread > min(_SLOW_BYTES, line.limits.unread_bytes // 4)

    def save(self) -> None:
        self.sequencer.touch(self)

    def post(self, kind: str, body: str, is_kept: bool = True) -> None:
        now = timestamp(time.time_ns())
        self.send(self.envelope.frame(kind, self.position.next_out, now, body), is_kept)

    def report(self, report: Report | MarketReport, header: str) -> None:
        layout = self.profile.layouts[type(report)]
        self.post(layout.type, header + layout.encode(report))

    def attach(self, peer: Connection | None) -> None:
        def switch() -> None:
            self._connection, self._on_its_way = peer, None
            self._is_held_back = self._garbles = False

        self.position.is_connected = peer is not None
        self.then(switch)

    def garble_next(self, wanted: bool = True) -> None:
        """A fault. What is stored, and so what is resent, is whole."""
        self.then(partial(setattr, self, "_garbles", wanted))

    # What has reached a socket

    def cut_off(self, span: Span, is_kept: bool) -> None:
        """What is not kept is never sent again, so no account is kept of its writing."""
        if is_kept:
            self.unwritten.add(span)
        self._sealed_at.append(time.monotonic() if is_kept else None)

    def deliver(self, messages: list[bytes], span: Span) -> None:
        """The log says when a message leaves late, so that the client is not taken to know it."""
        sealed_at = self._sealed_at.popleft()
        if (connection := self._connection) is None:
            return
        epoch, first, last = span
        if self._garbles:
            self._garbles = False
            connection.write(codec.with_wrong_checksum(messages[0]))
            self.note(f"{notes.GARBLED}{first}")
            if not (messages := messages[1:]):
                return
            span = (epoch, first + 1, last)
        if sealed_at is None:
            connection.write(b"".join(messages))
            return
        if time.monotonic() - sealed_at > _LATE_SECONDS:
            self._note_held_back(span)
        self._on_its_way = span
        connection.write(b"".join(messages), partial(self._written, span))
        if self._on_its_way is not None:
            self._note_held_back(span)

    def _note_held_back(self, span: Span) -> None:
        if not self._is_held_back:
            self._is_held_back = True
            self.note(f"{notes.HELD_BACK}{span[1]}")

    def take_counted_logouts(self) -> int:
        told = misaddressed_position(self.envelope, self.sequencer, self.reader)
        if told.next_out > 1:
            self.sequencer.keep(Position(told.stream, self.sequencer.day, told.epoch + 1))
        return told.next_out - 1

    def has_unwritten(self) -> bool:
        return any(epoch == self.position.epoch for epoch, _, _ in self.seal().unwritten)

    def _written(self, span: Span) -> None:
        self.unwritten.written(span)
        if span is self._on_its_way:
            self._on_its_way = None
            if self._is_held_back:
                self._is_held_back = False
                self.note(notes.CAUGHT_UP)

    # Under the same numbers

    def resend(self, peer: Connection, first: int, last: int) -> None:
        newest = self.position.next_out - 1
        span = (self.position.epoch, max(first, 1), min(last or newest, newest))
        if span[1] <= span[2]:
            # The client has all before it, even if a crash kept that from being noted.
            self.unwritten.strike((span[0], 0, span[1] - 1))
            self.then(lambda: peer.play(self._replayed(span)))

    def _replayed(self, span: Span) -> Iterator[Chunk]:
        epoch, first, last = span
        replay = resend.Replay(self.envelope, self.profile, first)
        for run in self.reader.sent(self.name, span):
            messages = replay.repeat(((each.number, each.data) for each in run), _now())
            yield self._chunk(messages, (epoch, first, replay.following - 1))
            first = replay.following
        yield self._chunk(replay.fill_gap(last + 1, _now()), (epoch, first, last))

    def _chunk(self, messages: list[bytes], span: Span) -> Chunk:
        for message in messages:
            self.sequencer.record(Traffic(self.name, "out", message))
            self._mention(message)
        return b"".join(messages), partial(self._written, span) if messages else None

    # Under new numbers

    def owes_earlier_reports(self) -> bool:
        return any(epoch < self.position.epoch for epoch, _, _ in self.position.unwritten)

    def redeliver(self) -> None:
        if self.owes_earlier_reports():
            self.sequencer.submit_long(self._redelivery())

    def redeliver_behind(self, peer: Connection) -> None:
        self.then(partial(peer.write, b"", self.redeliver))

    def _redelivery(self) -> Iterator[None]:
        position, count = self.position, 0
        for span in [each for each in position.unwritten if each[0] < position.epoch]:
            for run in self.reader.sent(self.name, span):
                for message in run:
                    old = (message.epoch, message.number, message.number)
                    if (
                        report := resend.under_a_new_number(message.data, self.profile)
                    ) is not None:
                        self.post(*report)
                        self._mention(message.data)
                        self.unwritten.take_back(old)
                        count += 1
                    else:
                        self.unwritten.set_aside(old)
                if run:
                    self.unwritten.strike((span[0], span[1], run[-1].number))
                yield
            self.unwritten.strike(span)
            self.save()
        if count:
            self.note(f"delivered {count} reports from before the sequence numbers were reset")

    def _mention(self, message: bytes) -> None:
        """So that an order's timeline shows its reports each time they are sent."""
        if (ids := codec.order_ids(message)) is not None:
            self.sequencer.batch.mentions += (order_name(ids[0]), ids[1])


def _now() -> str:
    return timestamp(time.time_ns())
