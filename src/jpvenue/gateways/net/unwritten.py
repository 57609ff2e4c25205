"""Keeps account of a stream's stored messages that no socket has taken yet."""

from collections.abc import Iterator
from functools import reduce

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
        self._archived: tuple[int, list[Span]] = 1, []  # as of the journal's first batch
        for span in receipts.written(stream.name):
            self.strike(span)

    def count(self) -> int:
        """Without those that `archive` has given up."""
        if not self._position.unwritten:
            return 0
        if self._archived[0] != (first_id := self._stream.reader.first_id()):
            self._archived = first_id, list(self._find_archived())
        spans = reduce(without, self._archived[1], self._position.unwritten)
        return sum(last - first + 1 for _, first, last in spans)

    def add(self, span: Span) -> None:
        self._position.unwritten = joined(self._position.unwritten, span)

    def strike(self, span: Span) -> None:
        """These wait no longer."""
        self._position.unwritten = without(self._position.unwritten, span)

    def written(self, span: Span) -> None:
        self.strike(span)
        self.take_back(span)
        self._receipts.add(self._stream.name, span)
        self._has_news = True

    def save_news(self) -> None:
        """Put in the journal what so far only the receipt knows, which a standby lacks."""
        if self._has_news:
            self._has_news = False
            self._stream.sequencer.touch(self._stream)

    # What is set aside is known to the log as never written, even once it has been struck.

    def set_aside(self, span: Span) -> None:
        self._keep_aside(span[0], joined(self._aside(span[0]), span))

    def take_back(self, span: Span) -> None:
        if (aside := self._aside(span[0])) and (rest := without(aside, span)) != aside:
            self._keep_aside(span[0], rest)

    def set_all_aside(self) -> None:
        for span in self._stream.seal().unwritten:
            self.set_aside(span)

    def give_up(self) -> None:
        self.set_all_aside()
        self._position.unwritten = []
        self._stream.sequencer.touch(self._stream)

    def _find_archived(self) -> Iterator[Span]:
        reader, name = self._stream.reader, self._stream.name
        for span in stored.unwritten if (stored := reader.position(name)) else ():
            held = next((run[0].number for run in reader.sent(name, span) if run), span[2] + 1)
            yield span[0], span[1], held - 1

    def _aside(self, epoch: int) -> list[Span]:
        if epoch not in self._set_aside:
            stored = self._stream.reader.position(set_aside_name(self._stream.name, epoch))
            self._set_aside[epoch] = stored.unwritten if stored else []
        return self._set_aside[epoch]

    def _keep_aside(self, epoch: int, spans: list[Span]) -> None:
        sequencer, self._set_aside[epoch] = self._stream.sequencer, spans
        name = set_aside_name(self._stream.name, epoch)
        sequencer.keep(Position(name, sequencer.day, unwritten=spans))
