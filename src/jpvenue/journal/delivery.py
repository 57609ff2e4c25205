"""Which stored messages have been written to their client's socket."""

from functools import reduce
from typing import Literal

from jpvenue.journal.reader import JournalReader
from jpvenue.journal.receipt import read_receipt
from jpvenue.journal.records import Span, Traffic
from jpvenue.journal.spans import without
from jpvenue.protocols.soup.packets import epoch_of

# One that is `undelivered` will not go out by itself, as one that is `waiting` will.
Delivery = Literal["delivered", "waiting", "undelivered"]


def set_aside_name(stream: str, epoch: int) -> str:
    """Of the position that keeps an epoch's messages that stopped waiting unwritten."""
    return f"unwritten:{stream}:{epoch}"


class Deliveries:
    """As they stand when it is made, or a little later."""

    def __init__(self, reader: JournalReader) -> None:
        self._reader = reader
        self._written = read_receipt(reader.folder).written  # first: a commit empties it
        self._unwritten: dict[str, list[Span]] = {}
        self._ouch_epoch = epoch_of(last.day) if (last := reader.last()) else 0

    def waiting(self, stream: str) -> list[Span]:
        if stream not in self._unwritten:
            stored = position.unwritten if (position := self._reader.position(stream)) else []
            self._unwritten[stream] = reduce(without, self._written.get(stream, []), stored)
        return self._unwritten[stream]

    def of(self, message: Traffic, batch: int) -> Delivery | None:
        """None if it is not known: format 1 kept no account for OUCH."""
        if not message.number:  # a resend or a refusal, which is logged as it is written
            return "delivered"
        if _is_among(message, self.waiting(message.stream)):
            return "undelivered" if self._has_ended(message) else "waiting"
        if _is_among(message, self.waiting(set_aside_name(message.stream, message.epoch))):
            return "undelivered"
        is_unknown = message.stream.startswith("ouch:") and self._reader.is_of_format_1(batch)
        return None if is_unknown else "delivered"

    def _has_ended(self, message: Traffic) -> bool:
        """It was given up to an archive, or its OUCH day is over."""
        is_ouch = message.stream.startswith("ouch:")
        return self._reader.is_archive or (is_ouch and message.epoch < self._ouch_epoch)


def _is_among(message: Traffic, spans: list[Span]) -> bool:
    return any(e == message.epoch and first <= message.number <= last for e, first, last in spans)
