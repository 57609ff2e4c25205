"""Copies SQLite's write-ahead log into the journal's main file, while commits go on.

Left alone, SQLite does that inside the commit that fills the log. Here a thread copies and syncs
nearly all of it, in passes. The writer copies only the rest, so that the log can begin again.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread

from jpvenue.errors import VenueError
from jpvenue.journal.database import FILE_NAME, connect
from jpvenue.journal.records import FORMAT_VERSION

LOG_BYTES = 16 << 20  # a checkpoint is due at about this size
_WRITERS_SHARE = 256 << 10  # the most that the writer copies, unless the thread cannot catch up
_MOST_PASSES = 5


class Checkpoints:
    def __init__(self, folder: Path, writer: sqlite3.Connection) -> None:
        self._folder, self._writer = folder, writer
        self._thread: Thread | None = None
        self._passes = 0  # of the checkpoint that is under way
        self._was_held_up = False  # the last pass, by a reader or an error
        self._sync_failure: OSError | None = None
        self._main_file: int | None = None
        log = folder / f"{FILE_NAME}-wal"
        self._uncopied = log.stat().st_size if log.exists() else 0
        writer.execute("PRAGMA wal_autocheckpoint = 0")
        writer.execute(f"PRAGMA journal_size_limit = {4 * LOG_BYTES}")

    def count(self, size: int) -> None:
        """Call it after each commit, with about how many bytes that added to the log."""
        self._uncopied += size
        if (self._uncopied < LOG_BYTES and not self._passes) or self._is_copying():
            return
        if self._passes and self._was_held_up:
            self._end(is_complete=False)
        elif self._uncopied > _WRITERS_SHARE and self._passes < _MOST_PASSES:
            self._begin_pass()
        else:
            self._end(_checkpoint(self._writer, "PASSIVE"))

    def empty_log(self) -> Iterator[None]:
        """Give the log's space back. Commits may come where it yields."""
        if not self._is_copying():
            self._begin_pass()
        while self._is_copying(patience=0.001):
            yield
        (patience,) = self._writer.execute("PRAGMA busy_timeout").fetchone()
        self._writer.execute("PRAGMA busy_timeout = 0")  # a reader must not hold up the venue
        self._end(_checkpoint(self._writer, "TRUNCATE"))
        self._writer.execute(f"PRAGMA busy_timeout = {patience}")

    def close(self) -> None:
        """It closes the writer too, and first: closing any handle of a file drops all its locks."""
        if self._thread is not None:
            self._thread.join()
        if self._sync_failure is not None:
            # The last connection deletes the log unless it is a reader. The next start copies it.
            with suppress(VenueError), closing(connect(self._folder, writing=False)):
                self._writer.close()
        self._writer.close()
        if self._main_file is not None:
            os.close(self._main_file)

    def _is_copying(self, patience: float = 0) -> bool:
        if self._thread is None:
            return False
        self._thread.join(patience)
        if self._thread.is_alive():
            return True
        if self._sync_failure is not None:  # SQLite takes those pages for safe, and they are not
            raise VenueError(
                f"the journal in {self._folder} cannot be synced ({self._sync_failure.strerror}), "
                "so nothing more is acknowledged. Mend the disk, then start the venue again."
            )
        return False

    def _begin_pass(self) -> None:
        """SQLite before 3.51.3 can lose commits if a checkpoint starts as the log begins again.

        Only the first commit after a checkpoint can begin it again. So that commit is made here,
        by writing the version that the journal already has.
        """
        self._uncopied, self._passes, self._was_held_up = 0, self._passes + 1, True
        with suppress(sqlite3.Error, RuntimeError):  # the system may have no thread to spare
            self._writer.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            (thread := Thread(target=self._copy, name="checkpoint")).start()
            self._thread = thread

    def _copy(self) -> None:
        """SQLite syncs the main file only if no commit came meanwhile, so this does."""
        path = self._folder / FILE_NAME
        with suppress(sqlite3.Error, OSError):
            if self._main_file is None:
                self._main_file = os.open(path, os.O_RDONLY)
            with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=rw", uri=True)) as copier:
                copier.executescript("PRAGMA synchronous = FULL; PRAGMA fullfsync = 1")
                self._was_held_up = not _checkpoint(copier, "PASSIVE")
            try:
                os.fsync(self._main_file)
            except OSError as error:
                self._sync_failure = error

    def _end(self, is_complete: bool) -> None:
        """One that is not complete is tried again sooner."""
        self._uncopied, self._passes = 0 if is_complete else LOG_BYTES - LOG_BYTES // 8, 0


def _checkpoint(database: sqlite3.Connection, mode: str) -> bool:
    """False unless it has copied all that the log held when it began."""
    try:
        [(is_busy, pages, copied)] = database.execute(f"PRAGMA wal_checkpoint({mode})").fetchall()
    except sqlite3.Error:
        return False
    return not is_busy and copied == pages
