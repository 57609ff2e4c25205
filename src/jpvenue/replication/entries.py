"""What is written to the stream. Field order is part of the journal's format."""

from collections.abc import Iterator

import msgspec
from msgspec import Raw, Struct

from jpvenue.core.units import Instant
from jpvenue.errors import VenueError
from jpvenue.journal.database import sealed, unsealed
from jpvenue.journal.records import FORMAT_VERSION, Batch
from jpvenue.replication.stream import Record


class Entry(Struct, array_like=True):
    """One with no batches claims the lease or, if `resigned`, gives it up."""

    version: int
    after: int
    after_wall: Instant  # of that batch, which tells one venue's history from another's
    batches: Raw
    resigned: bool = False

    def decoded(self) -> list[Batch]:
        return msgspec.msgpack.decode(self.batches, type=list[Batch])


def records(
    writer: str, after: tuple[int, Instant], batches: list[Batch], size: int, resigned: bool = False
) -> Iterator[Record]:
    entry = Entry(FORMAT_VERSION, *after, Raw(msgspec.msgpack.encode(batches)), resigned)
    data = bytes(sealed(msgspec.msgpack.encode(entry)))
    starts = range(0, len(data), size)
    for part, start in enumerate(starts):
        yield Record(writer, entry.after, part, len(starts) - part - 1, data[start : start + size])


class Assembler:
    """An entry that its writer never finished was never acknowledged, and is dropped."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def add(self, record: Record) -> Entry | None:
        self._parts = [*self._parts, record.data] if record.part else [record.data]
        if record.more or len(self._parts) != record.part + 1:
            return None
        try:
            entry = msgspec.msgpack.decode(unsealed(b"".join(self._parts)), type=Entry)
        except ValueError as error:
            raise VenueError(f"the stream is damaged after batch {record.after}: {error}") from None
        if entry.version > FORMAT_VERSION:
            raise VenueError(f"the stream has format version {entry.version}; upgrade jpvenue")
        return entry
