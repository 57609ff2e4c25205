"""Copies the stream into the local journal and the engine, and checks that the two agree."""

import asyncio

from jpvenue.core.units import Instant
from jpvenue.errors import VenueError
from jpvenue.journal.recovery import Recovery
from jpvenue.journal.store import LocalJournal
from jpvenue.replication.entries import Assembler, Entry
from jpvenue.replication.membership import Member, Membership
from jpvenue.replication.stream import Extent, Stream

_MOST_READS_AT_ONCE = 32
_WAYS_ON = (
    "Keep this folder, since it may be the only copy of some orders. If the other venue's copy is "
    "the right one, start this venue in a new folder, on a fresh `jpvenue backup` of the primary. "
    "If this copy is, stop the other venue, run `jpvenue promote` on this folder, and give "
    "replication.stream a new name on both venues."
)


class Follower:
    def __init__(self, local: LocalJournal, recovery: Recovery, membership: Membership) -> None:
        self.folder, self.end = local.folder, local.reader.end()
        self.last = 0  # the last of the stream's sequence numbers that it has taken in
        self.has_resigned = False  # the last writer
        self._local, self._recovery, self._membership = local, recovery, membership
        self._assembler, self._identity, self._width = Assembler(), "", 1
        self._stream_batches: int | None = None  # how many it is known to have, up to `last`
        if (own := membership.own).batch != self.end[0]:  # a kill or a power cut came between
            own.sequence, (own.batch, own.wall) = 0, self.end

    @property
    def is_vouched_for(self) -> bool:
        """Is this copy known to hold all that was written up to `last`?"""
        return self._stream_batches is not None

    async def join(self, stream: Stream, extent: Extent) -> None:
        self.last = await stream.entry_after(self.end[0], extent) - 1
        self._assembler, self._identity = Assembler(), extent.identity
        self._stream_batches, self.has_resigned = None, False

    async def read(self, stream: Stream) -> bool:
        """False if there was nothing new."""
        before = self.last
        wanted = range(before + 1, before + 1 + self._width)
        for record in await asyncio.gather(*map(stream.read, wanted)):
            if record is None:
                break
            self.last, self.has_resigned = self.last + 1, False
            if (entry := self._assembler.add(record)) is not None:
                self._take(entry)
        self._width = min(max(1, 2 * (self.last - before)), _MOST_READS_AT_ONCE)
        if self.last > before:
            self._remember()
        return self.last > before

    def compare_with(self, primary: Member) -> None:
        """Where a purge has left no entry to read, the primary's own word does as well."""
        if not self.is_vouched_for and primary.sequence == self.last:
            self._check_fit(primary.batch, primary.wall)
            self._remember()
        if primary.sequence == self.last:
            self.check_not_ahead()

    def check_not_ahead(self) -> None:
        """Call it at the stream's end."""
        if self._stream_batches not in (None, self.end[0]):
            raise self._diverged(f"it has {self.end[0]} batches, the stream {self._stream_batches}")

    def _take(self, entry: Entry) -> None:
        self._check_fit(entry.after, entry.after_wall)
        self.has_resigned = entry.resigned
        for batch in entry.decoded():
            self._stream_batches = batch.id
            if batch.id <= self.end[0]:
                self._check_fit(batch.id, batch.wall)
                continue
            self._recovery.take(batch)
            self._local.append(batch, self._recovery.snapshot_if_due(), lambda: None)
            self.end = batch.id, batch.wall

    def _check_fit(self, batch: int, wall: Instant) -> None:
        reader = self._local.reader
        if batch > self.end[0]:
            raise VenueError(
                f"the journal in {self.folder} ends at batch {self.end[0]}, but the stream goes on "
                f"from {batch}: what lies between was trimmed, purged or never written to it. "
                + _WAYS_ON
            )
        if batch >= reader.first_id() and reader.wall_of(batch) != wall:
            raise self._diverged(f"its batch {batch} is not the stream's")
        self._stream_batches = batch

    def _remember(self) -> None:
        if self._stream_batches == self.end[0]:
            own = self._membership.own
            is_own_end = (own.stream, own.sequence) == (self._identity, self.last)
            self._membership.advance(
                self._identity, self.last, self.end, own.led_last and is_own_end
            )

    def _diverged(self, how: str) -> VenueError:
        return VenueError(
            f"the journal in {self.folder} does not fit the stream: {how}. {_WAYS_ON}"
        )
