"""Follows the stream into the local journal and the engine, and takes over when it falls silent."""

import asyncio
import time
from collections.abc import Callable

from jpvenue.core.engine import Engine
from jpvenue.core.snapshot import take_snapshot
from jpvenue.core.units import Instant
from jpvenue.errors import VenueError
from jpvenue.journal.recovery import replay, time_reached
from jpvenue.journal.store import LocalJournal
from jpvenue.replication import entries
from jpvenue.replication.entries import Entry
from jpvenue.replication.stream import Stream, Unreachable

_POLL_SECONDS = 0.02
_MOST_READS_AT_ONCE = 32


class Standby:
    def __init__(
        self, local: LocalJournal, engine: Engine, reached: Instant, tell: Callable[[str], None]
    ) -> None:
        self.reached = reached
        self.trouble: str | None = "it has not reached the NATS cluster yet"
        self.has_primary = asyncio.Event()  # set once it is level with a primary that lives
        self.last = 0  # the last of the stream's sequence numbers that it has taken in
        self._local, self._engine, self._tell = local, engine, tell
        self._assembler = entries.Assembler()
        self._stream_batches: int | None = None
        self._snapshot_day = engine.ledger.day
        self._lease_is_free = False

    async def follow(self, stream: Stream, lease: float) -> None:
        """Returns once this venue holds the lease."""
        joined_at, told = None, False
        while True:
            try:
                if joined_at is None:
                    joined_at = await self._join(stream)
                self.trouble = None
                await self._until_silence(stream, lease, joined_at)
                if await self._claim(stream):
                    return
                told = False
            except Unreachable as error:
                if not told:
                    self._tell(f"Waiting: {error}.")
                self.trouble, told = str(error), True
                await asyncio.sleep(_POLL_SECONDS * 10)

    async def _join(self, stream: Stream) -> int:
        """Find the entry that holds the next batch. Returns where the stream now ends."""
        await stream.create_if_missing()
        bounds, own = await stream.bounds(), self._local.reader.last_id()
        self._lease_is_free = not bounds
        start = await _first_beyond(stream, bounds, own)
        if start > bounds.start and (before := await stream.read(start - 1, from_leader=True)):
            start = await _first_beyond(stream, bounds, before.after - 1)
        self.last = start - 1
        return bounds.stop - 1

    async def _until_silence(self, stream: Stream, lease: float, joined_at: int) -> None:
        """The lease runs afresh after an outage, in which the primary could not renew it."""
        heard_at, width = time.monotonic(), 1
        while True:
            before = self.last
            wanted = range(before + 1, before + 1 + width)
            for record in await asyncio.gather(*map(stream.read, wanted)):
                if record is None:
                    break
                self.last, self._lease_is_free = self.last + 1, False
                if (entry := self._assembler.add(record)) is not None:
                    self._take(entry)
            width = min(max(1, 2 * (self.last - before)), _MOST_READS_AT_ONCE)
            if self.last > before:
                heard_at = time.monotonic()
                if self.last > joined_at and not self._lease_is_free:
                    self.has_primary.set()
            elif self._lease_is_free or time.monotonic() > heard_at + lease:
                return
            else:
                await asyncio.sleep(_POLL_SECONDS)

    def _take(self, entry: Entry) -> None:
        local, engine = self._local, self._engine
        own = local.reader.last_id()
        if entry.after > own:
            raise self._mismatch(
                f"it ends at batch {own}, but the stream goes on from {entry.after}"
            )
        if local.reader.wall_of(entry.after) != entry.after_wall:
            raise self._mismatch(f"its batch {entry.after} is not the stream's")
        self._stream_batches, self._lease_is_free = entry.after, entry.resigned
        for batch in entry.decoded():
            self._stream_batches = batch.id
            if batch.id > own:
                replay(engine, batch.id, batch.steps)
                snapshot = None
                if batch.day != self._snapshot_day and not engine.is_mid_work:
                    snapshot, self._snapshot_day = take_snapshot(engine), batch.day
                local.append(batch, snapshot, lambda: None)
                self.reached = max(self.reached, time_reached(batch.time, batch.steps))

    async def _claim(self, stream: Stream) -> bool:
        """It can succeed only if this venue has read everything before it."""
        if (await stream.bounds()).stop - 1 != self.last:
            return False
        end = self._local.reader.end()
        if self._stream_batches not in (None, end[0]):
            raise self._mismatch("it has batches that the stream lacks")
        [claim] = entries.records(stream.writer, end, [], stream.largest_part)
        if won := await stream.append(claim, self.last):
            self.last += 1
        return won

    def _mismatch(self, how: str) -> VenueError:
        return VenueError(
            f"the journal in {self._local.folder} does not fit the stream: {how}. "
            "Start this venue on a fresh `jpvenue backup` of the primary."
        )


async def _first_beyond(stream: Stream, bounds: range, batch: int) -> int:
    """The first sequence number whose entry comes after more than `batch` batches."""
    low, high = bounds.start, bounds.stop
    while low < high:
        middle = (low + high) // 2
        record = await stream.read(middle, from_leader=True)
        low, high = (low, middle) if record and record.after > batch else (middle + 1, high)
    return low
