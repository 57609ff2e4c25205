"""Rebuilds the engine from the latest snapshot and what was stored after it.

No command is judged again, so what was reported stands, whichever release's rules decided it.
"""

from collections.abc import Callable

import msgspec
from msgspec.msgpack import Decoder

from jpvenue.core.changes import SETUP, Changes
from jpvenue.core.engine import Engine
from jpvenue.core.events import ListingFailed
from jpvenue.core.ledger import Setup
from jpvenue.core.market import MarketState
from jpvenue.core.posting import post
from jpvenue.core.snapshot import fill_books, restore_listing, restore_snapshot, take_snapshot
from jpvenue.core.units import Instant
from jpvenue.journal import format1
from jpvenue.journal.database import Damage, reporting_damage
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Batch

# Told how many batches are done, and how many there are.
Progress = Callable[[int, int], None]
_decode_changes = Decoder(Changes).decode


def no_progress(done: int, total: int) -> None:
    pass


def recover(reader: JournalReader, engine: Engine, progress: Progress = no_progress) -> Instant:
    """Fill a new engine, and return the latest time that the venue is known to have reached."""
    return Recovery(reader, engine, progress).finish()


class Recovery:
    """It reads what the journal holds. A standby then gives it each further batch.

    The engine's books stay empty until `finish`.
    """

    def __init__(
        self, reader: JournalReader, engine: Engine, progress: Progress = no_progress
    ) -> None:
        self.engine, self._folder = engine, reader.folder
        self._format1: format1.Reader | None = None
        self._reached: Instant = last.time if (last := reader.last()) else 0
        start, end = max(reader.snapshots(), default=0), reader.last_id()
        if start:
            with reporting_damage(reader.folder):
                restore_snapshot(engine, reader.snapshot(start))
            format1.upgrade_snapshot(engine)
        self._snapshot_day = engine.ledger.day
        for batch in reader.batches(range(start + 1, end + 1)):
            self.take(batch)
            progress(batch.id - start, end - start)

    def take(self, batch: Batch) -> None:
        # In the midst of a jump of the clock, a step knows where the jump ends.
        self._reached = max(self._reached, batch.time, batch.steps[-1].time if batch.steps else 0)
        try:
            if batch.changes is None:
                self._format1 = self._format1 or format1.Reader(self.engine)
                self._format1.take(batch)
            else:
                self._leave_format1()
                self._take(batch, _decode_changes(batch.changes) if batch.changes else None)
        except (LookupError, msgspec.DecodeError) as error:
            what = f"batch {batch.id} does not follow from those before it ({error!r})"
            raise Damage(self._folder, what) from error

    def snapshot_if_due(self) -> bytes | None:
        """One for each day, as soon as the day has started."""
        engine = self.engine
        if engine.ledger.day == self._snapshot_day or engine.is_mid_work:
            return None
        self._leave_format1()
        self._snapshot_day = engine.ledger.day
        return take_snapshot(engine)

    def finish(self) -> Instant:
        self._leave_format1()
        fill_books(self.engine)
        return self._reached

    def _take(self, batch: Batch, changes: Changes | None) -> None:
        engine, ledger = self.engine, self.engine.ledger
        if changes is not None:
            ledger.now, engine.unfinished = changes.now, changes.unfinished
            for name, stored in changes.others.items():
                if name == SETUP:
                    ledger.setup = msgspec.msgpack.decode(stored, type=Setup)
                else:
                    engine.markets[name].state = msgspec.msgpack.decode(stored, type=MarketState)
            for name, stored in changes.listings:
                restore_listing(engine, name, stored)
        for step in batch.steps:
            for event in step.events:
                if type(event) is not ListingFailed:
                    post(ledger, step.command, event)
                elif listing := engine.markets[event.market].listings.get(event.symbol):
                    listing.state.fault = event.reason

    def _leave_format1(self) -> None:
        if self._format1 is not None:
            self._format1.finish()
            self._format1 = None
