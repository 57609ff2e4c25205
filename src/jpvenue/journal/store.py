"""Writes the journal of one data folder."""

import fcntl
import sqlite3
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Literal, Protocol, TextIO

from msgspec.msgpack import Encoder

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.checkpoints import Checkpoints
from jpvenue.journal.database import connect, is_locked, making_folder, reporting_damage, sealed
from jpvenue.journal.mentions import PendingMentions
from jpvenue.journal.pruning import prune
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.receipt import ReceiptFile, check_nothing_is_lost
from jpvenue.journal.records import Batch

_SNAPSHOTS_KEPT = 2
_PAGE_BYTES = 4096
_encode = Encoder().encode
_day_text = lru_cache(maxsize=1)(date.isoformat)


class FolderInUse(UsageError):
    pass


class Journal(Protocol):
    """All that the sequencer asks of a journal."""

    commits_are_cheap: bool  # cheap enough not to wait for others to share one
    trouble: str | None  # why nothing can be stored just now

    @property
    def is_congested(self) -> bool:
        """Should the sequencer hold further work back?"""

    def append(self, batch: Batch, snapshot: bytes | None, stored: Callable[[], None]) -> None:
        """Call `stored` once the batch is safe, and in the order of the batches.

        `snapshot` is the engine's state after it. A failure is a VenueError.
        """

    def when_stored(self, action: Callable[[], None]) -> None:
        """Call `action` once every batch appended so far is safe."""


class LocalJournal:
    """Holds the folder's lock, which the system frees however the process ends."""

    is_congested = False

    def __init__(self, folder: Path, durability: Literal["disk", "process", "copy"]) -> None:
        """A `copy` is of a replicated journal, which can restore whatever it loses."""
        self.folder, synced = folder, durability == "disk"
        self.commits_are_cheap = not synced
        self.trouble: str | None = None
        with ExitStack() as opened:
            with making_folder(folder):
                _lock(opened.enter_context((folder / "lock").open("a")), folder)
                self.receipts = ReceiptFile(folder)
            opened.callback(self.receipts.close)
            self._database = connect(folder, writing=True)
            self._execute = self._database.cursor().execute
            opened.callback(self._database.close)
            with reporting_damage(folder):
                self._checkpoints = Checkpoints(folder, self._database)
                opened.callback(self._checkpoints.close)
                self._database.execute(f"PRAGMA synchronous = {'FULL' if synced else 'NORMAL'}")
                self._database.execute(f"PRAGMA fullfsync = {int(synced)}")  # for macOS
            self.reader = opened.enter_context(JournalReader(folder))
            if self.reader.is_archive:
                raise UsageError(f"{folder} is an archive: `logs`, `report` and `verify` read it")
            last = self.reader.last()
            if durability != "copy":
                check_nothing_is_lost(folder, self.receipts.receipt, last.batch if last else 0)
            self._mentions = PendingMentions(self.reader.last_indexed(), self.reader.last_id())
            self._day = last.day if last else date.min
            self._opened = opened.pop_all()

    def close(self) -> None:
        self._opened.close()

    def append(self, batch: Batch, snapshot: bytes | None, stored: Callable[[], None]) -> None:
        try:
            size = self._write(batch, snapshot)
        except sqlite3.Error as error:
            cure = "Free some space or mend the disk"
            cure = "Close the program that has locked it" if is_locked(error) else cure
            raise VenueError(
                f"the journal in {self.folder} cannot be written ({error}), so nothing more is "
                f"acknowledged. {cure}, then start the venue again."
            ) from error
        self.receipts.stored(batch)
        stored()
        self.receipts.save()
        self._mentions.add(batch)  # these two only now, so that no reply waits for them
        self._checkpoints.count(size)

    def when_stored(self, action: Callable[[], None]) -> None:
        action()

    def prune(self, *, is_serving: bool) -> Iterator[None]:
        """Remove what `archive` has copied out, if anything. Batches may come where it yields."""
        return prune(self._database, self.reader, self._checkpoints, is_serving)

    def _write(self, batch: Batch, snapshot: bytes | None) -> int:
        """Returns about how many bytes that added to SQLite's log."""
        execute, day = self._execute, _day_text(batch.day)
        steps, traffic = sealed(_encode(batch.steps)), sealed(_encode(batch.traffic))
        changes = None if batch.changes is None else sealed(batch.changes)
        execute("BEGIN")
        execute(
            "INSERT INTO batches VALUES (?, ?, ?, ?, ?, ?, ?)",
            (batch.id, day, batch.time, batch.wall, steps, traffic, changes),
        )
        for each in batch.positions:
            execute(
                "INSERT INTO positions VALUES (?, ?, ?, ?, ?)",
                (each.stream, each.epoch, each.next_out, batch.id, sealed(_encode(each))),
            )
        if (row := self._mentions.take_row()) is not None:
            execute("INSERT INTO mentions VALUES (?, ?, ?)", row)
        for concerned in batch.concerns:
            execute("INSERT INTO concerns VALUES (?, ?)", (concerned.isoformat(), batch.id))
        if batch.day != self._day:
            execute("INSERT INTO days VALUES (?, ?)", (day, batch.id))
            self._day = batch.day
        if snapshot is not None:
            execute("INSERT INTO snapshots VALUES (?, ?)", (batch.id, sealed(snapshot)))
            execute(
                "DELETE FROM snapshots WHERE batch NOT IN "
                "(SELECT batch FROM snapshots ORDER BY batch DESC LIMIT ?)",
                (_SNAPSHOTS_KEPT,),
            )
        execute("COMMIT")
        pages = 1 + len(batch.positions)  # a row rewrites all of the page that it is on
        values = len(steps) + len(traffic) + len(changes or b"") + len(snapshot or b"")
        return values + pages * _PAGE_BYTES


def _lock(file: TextIO, folder: Path) -> None:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise FolderInUse(
            f"another venue is running on {folder}; stop it, or give --data another folder"
        ) from None
