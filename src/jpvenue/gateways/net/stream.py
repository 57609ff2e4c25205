"""A numbered series of outgoing messages, stored before any of them leaves."""

from abc import ABC, abstractmethod
from functools import partial

from msgspec import structs

from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position, Span, Traffic
from jpvenue.runtime.sequencer import Action, Sequencer


class Stream(ABC):
    def __init__(self, name: str, sequencer: Sequencer, reader: JournalReader) -> None:
        self.name = name
        self.sequencer = sequencer
        self.reader = reader
        self.position = reader.position(name) or Position(name, sequencer.day)
        self._fresh: list[bytes] = []
        self._keeps_any = False  # of those

    @abstractmethod
    def deliver(self, messages: list[bytes], span: Span) -> None:
        """These are now stored. Write them to whoever is listening."""

    def send(self, message: bytes, is_kept: bool = True) -> None:
        """Of one that is not kept, only the number is stored."""
        position = self.position
        if is_kept:
            self._keeps_any = True
            self.sequencer.batch.traffic.append(
                Traffic(self.name, "out", message, position.next_out, position.epoch)
            )
        position.next_out += 1
        if not self._fresh:
            self.sequencer.touch(self)
        self._fresh.append(message)

    def then(self, action: Action) -> None:
        """Do this after the commit, between the messages sent so far and those that follow."""
        self._cut()
        self.sequencer.after_commit(action)

    def note(self, text: str) -> None:
        self.sequencer.note(self.name, text)

    def renumber(self, next_out: int = 1, epoch: int | None = None) -> None:
        """Begin a new epoch. The old one's last position is kept, as the index to its messages."""
        position = self.position
        self.sequencer.batch.positions.append(self.seal())
        position.epoch = epoch or position.epoch + 1
        position.next_out, position.day = next_out, self.sequencer.day
        self.sequencer.touch(self)

    def skip_to(self, next_out: int) -> None:
        self._cut()
        self.position.next_out = next_out
        self.sequencer.touch(self)

    def seal(self) -> Position:
        self._cut()
        return structs.replace(self.position, unwritten=list(self.position.unwritten))

    def cut_off(self, span: Span, is_kept: bool) -> None:  # noqa: B027
        """These have been numbered, and will be delivered after the next commit."""

    def _cut(self) -> None:
        if self._fresh:
            position = self.position
            span = (position.epoch, position.next_out - len(self._fresh), position.next_out - 1)
            self.cut_off(span, self._keeps_any)
            self.sequencer.after_commit(partial(self.deliver, self._fresh, span))
            self._fresh, self._keeps_any = [], False
