"""Copies SQLite's write-ahead log into the journal's main file, without holding up a commit.

Left alone, SQLite does that inside the commit that fills the log. Here a thread copies and syncs
nearly all of it. The writer copies only what came meanwhile, so that the log can begin again.
A checkpoint that fails is tried again later. On a bad disk, the next commit stops the venue.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread

from jpvenue.journal.database import FILE_NAME
from jpvenue.journal.records import FORMAT_VERSION

LOG_BYTES = 16 << 20  # a checkpoint is due at about this size
_WRITERS_SHARE = 256 << 10  # the most that the writer copies, unless the thread cannot catch up
_MOST_PASSES = 5


class Checkpoints:
    def __init__(self, folder: Path, writer: sqlite3.Connection) -> None:
        self._folder, self._writer = folder, writer
        self._thread: Thread | None = None
        self._passes = 0  # of the checkpoint that is under way
        self._main_file: int | None = None
        log = folder / f"{FILE_NAME}-wal"
        self._uncopied = log.stat().st_size if log.exists() else 0
        writer.execute("PRAGMA wal_autocheckpoint = 0")

    def count(self, size: int) -> None:
        """Call it after each commit, with about how many bytes that added to the log."""
        self._uncopied += size
        if (self._uncopied < LOG_BYTES and not self._passes) or self._is_copying():
            return
        if self._uncopied > _WRITERS_SHARE and self._passes < _MOST_PASSES:
            self._begin_pass()
        else:
            self._finish("PASSIVE")

    def empty_log(self) -> Iterator[None]:
        """Give the log's space back. Commits may come where it yields."""
        if not self._is_copying():
            self._begin_pass()
        while self._is_copying(patience=0.001):
            yield
        (patience,) = self._writer.execute("PRAGMA busy_timeout").fetchone()
        self._writer.execute("PRAGMA busy_timeout = 0")  # a reader must not hold up the venue
        self._finish("TRUNCATE")
        self._writer.execute(f"PRAGMA busy_timeout = {patience}")

    def close(self) -> None:
        """It closes the writer too, and first: closing any handle of a file drops all its locks."""
        self._is_copying(patience=None)
        self._writer.close()
        if self._main_file is not None:
            os.close(self._main_file)

    def _is_copying(self, patience: float | None = 0) -> bool:
        if self._thread is None:
            return False
        self._thread.join(patience)
        return self._thread.is_alive()

    def _begin_pass(self) -> None:
        """SQLite before 3.51.3 can lose commits if a checkpoint starts as the log begins again.

        Only the first commit after a checkpoint can begin it again, so that commit is made here.
        """
        self._uncopied, self._passes = 0, self._passes + 1
        with suppress(sqlite3.Error):
            self._writer.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            self._thread = Thread(target=self._copy, name="checkpoint")
            self._thread.start()

    def _copy(self) -> None:
        """SQLite leaves the sync to whoever copies the last page, and that is the writer."""
        path = self._folder / FILE_NAME
        with suppress(sqlite3.Error, OSError):
            uri = f"{path.resolve().as_uri()}?mode=rw"
            with closing(sqlite3.connect(uri, uri=True)) as database:
                database.executescript("PRAGMA synchronous = FULL; PRAGMA fullfsync = 1")
                database.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()
            if self._main_file is None:
                self._main_file = os.open(path, os.O_RDONLY)
            os.fsync(self._main_file)

    def _finish(self, mode: str) -> None:
        self._uncopied = self._passes = 0
        with suppress(sqlite3.Error):
            self._writer.execute(f"PRAGMA wal_checkpoint({mode})").fetchall()
