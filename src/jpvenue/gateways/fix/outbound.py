"""What a FIX session sends: numbering, resends, and reports that never reached a socket."""

import re
import time
from collections.abc import Iterator
from functools import partial

from jpvenue.gateways.net.connection import Chunk, Connection
from jpvenue.gateways.net.stream import Stream
from jpvenue.journal.records import Span, Traffic, order_name
from jpvenue.journal.spans import joined, without
from jpvenue.journal.store import LocalJournal
from jpvenue.protocols.fix.codec import SESSION_TYPES, SOH, timestamp, wrap
from jpvenue.runtime.sequencer import Sequencer

_POSSIBLE_RESEND = "97=Y\x01"
_NAMES = re.compile(rb"\x0137=([^\x01]+)\x0111=([^\x01]+)")
_REPORT_TYPES = frozenset("89j")


class Outbound(Stream):
    """The journal is the message store: QuickFIX's own cannot share its commit."""

    def __init__(
        self, comp_id: str, client: str, sequencer: Sequencer, journal: LocalJournal
    ) -> None:
        super().__init__(f"fix:{client}", sequencer, journal.reader)
        self.connection: Connection | None = None
        self._sender, self._target = f"49={comp_id}\x01", f"56={client}\x01"
        self._has_news = False
        self._receipts = journal.receipts
        for span in self._receipts.written(self.name):
            self.mark_written(span)

    def post(self, kind: str, body: str) -> None:
        self.send(self.frame(kind, self.position.next_out, body))

    def frame(self, kind: str, number: int, body: str) -> bytes:
        """`body` may begin with further header fields."""
        now = timestamp(time.time_ns())
        return wrap(f"35={kind}\x0134={number}\x01{self._sender}52={now}\x01{self._target}{body}")

    def attach(self, connection: Connection | None) -> None:
        self.then(partial(setattr, self, "connection", connection))

    def cut_off(self, span: Span) -> None:
        self.position.unwritten = joined(self.position.unwritten, span)

    def deliver(self, messages: list[bytes], span: Span) -> None:
        if self.connection is not None:
            self.connection.write(b"".join(messages), partial(self._written, span))

    def mark_written(self, span: Span) -> None:
        self.position.unwritten = without(self.position.unwritten, span)

    def _written(self, span: Span) -> None:
        self.mark_written(span)
        self._receipts.add(self.name, span)
        self._has_news = True

    def store_what_was_written(self) -> None:
        """Put in the journal what so far only the receipt knows, which a standby lacks."""
        if self._has_news:
            self._has_news = False
            self.sequencer.touch(self)

    def resend(self, connection: Connection, first: int, last: int) -> None:
        """Answer a ResendRequest. A `last` of 0 means everything."""
        newest = self.position.next_out - 1
        span = (self.position.epoch, max(first, 1), min(last or newest, newest))
        if span[1] <= span[2]:
            # The client has all before it, even if a crash kept that from being noted.
            self.mark_written((span[0], 0, span[1] - 1))
            self.then(lambda: connection.play(self._resent(span)))

    def owes_earlier_reports(self) -> bool:
        return any(epoch < self.position.epoch for epoch, _, _ in self.position.unwritten)

    def redeliver(self) -> Iterator[None]:
        """Send anew the reports of earlier epochs that no socket ever took."""
        position, count = self.position, 0
        for span in [each for each in position.unwritten if each[0] < position.epoch]:
            for run in self.reader.sent(self.name, span):
                for message in run:
                    kind, _, body = _parts(message.data)
                    if kind in _REPORT_TYPES:
                        self.post(kind, _POSSIBLE_RESEND + body.removeprefix(_POSSIBLE_RESEND))
                        self._mention(message.data)
                        count += 1
                if run:
                    self.mark_written((span[0], span[1], run[-1].number))
                yield
            self.mark_written(span)
            self.sequencer.touch(self)
        if count:
            self.note(f"delivered {count} reports from before the sequence numbers were reset")

    def _resent(self, span: Span) -> Iterator[Chunk]:
        epoch, done, last = span[0], span[1] - 1, span[2]
        for run in self.reader.sent(self.name, span):
            first, out = done + 1, []
            for message in run:
                kind, sent_at, body = _parts(message.data)
                if kind not in SESSION_TYPES:
                    out += self._gap_fill(done + 1, message.number)
                    out.append(self.frame(kind, message.number, f"43=Y\x01122={sent_at}\x01{body}"))
                    done = message.number
            yield self._chunk(out, (epoch, first, done))
        yield self._chunk(self._gap_fill(done + 1, last + 1), (epoch, done + 1, last))

    def _mention(self, message: bytes) -> None:
        """So that an order's timeline shows its reports each time they are sent."""
        if found := _NAMES.search(message):
            self.sequencer.batch.mentions += (order_name(found[1].decode()), found[2].decode())

    def _gap_fill(self, first: int, following: int) -> list[bytes]:
        if first == following:
            return []
        header = f"43=Y\x01122={timestamp(time.time_ns())}\x01"
        return [self.frame("4", first, f"{header}123=Y\x0136={following}\x01")]

    def _chunk(self, messages: list[bytes], span: Span) -> Chunk:
        for message in messages:
            self.sequencer.record(Traffic(self.name, "out", message))
            self._mention(message)
        return b"".join(messages), partial(self._written, span) if messages else None


def _parts(message: bytes) -> tuple[str, str, str]:
    """The type, SendingTime and body of a message that `frame` made."""
    _, _, kind, _, _, sent_at, _, rest = message.decode("latin-1").split(SOH, 7)
    return kind[3:], sent_at[3:], rest[:-7]
