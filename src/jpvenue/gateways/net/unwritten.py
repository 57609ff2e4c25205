"""Keeps account of a stream's stored messages that no socket has taken yet."""

from jpvenue.gateways.net.stream import Stream
from jpvenue.journal.delivery import set_aside_name
from jpvenue.journal.receipt import ReceiptFile
from jpvenue.journal.records import Position, Span
from jpvenue.journal.spans import joined, without


class Unwritten:
    """The account is in the stream's position. Between commits, the receipt has the news."""

    def __init__(self, stream: Stream, receipts: ReceiptFile) -> None:
        self._stream, self._position, self._receipts = stream, stream.position, receipts
        self._has_news = False
        self._set_aside: dict[int, list[Span]] = {}  # by epoch
        for span in receipts.written(stream.name):
            self.strike(span)

    def __len__(self) -> int:
        return sum(last - first + 1 for _, first, last in self._position.unwritten)

    def add(self, span: Span) -> None:
        self._position.unwritten = joined(self._position.unwritten, span)

    def strike(self, span: Span) -> None:
        self._position.unwritten = without(self._position.unwritten, span)

    def written(self, span: Span) -> None:
        self.strike(span)
        self._receipts.add(self._stream.name, span)
        self._has_news = True
        if (epoch := span[0]) < self._position.epoch and (aside := self._aside(epoch)):
            self._keep_aside(epoch, without(aside, span))

    def save_news(self) -> None:
        """Put in the journal what so far only the receipt knows, which a standby lacks."""
        if self._has_news:
            self._has_news = False
            self._stream.sequencer.touch(self._stream)

    def set_aside(self) -> None:
        """They wait no longer. The log still knows that they never left."""
        for span in self._stream.seal().unwritten:
            self._keep_aside(span[0], [*self._aside(span[0]), span])
        self._position.unwritten = []
        self._stream.sequencer.touch(self._stream)

    def _aside(self, epoch: int) -> list[Span]:
        if epoch not in self._set_aside:
            stored = self._stream.reader.position(set_aside_name(self._stream.name, epoch))
            self._set_aside[epoch] = stored.unwritten if stored else []
        return self._set_aside[epoch]

    def _keep_aside(self, epoch: int, spans: list[Span]) -> None:
        sequencer, self._set_aside[epoch] = self._stream.sequencer, spans
        name = set_aside_name(self._stream.name, epoch)
        sequencer.keep(Position(name, sequencer.day, unwritten=spans))
