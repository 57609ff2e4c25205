"""Moves a journal's earliest days to a folder of their own.

They are copied, checked and synced before the journal is asked to let go of them.
"""

import os
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal import pruning
from jpvenue.journal.database import DRAFT, FILE_NAME, connect, making_folder
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.store import FolderInUse, LocalJournal

_POLL_SECONDS = 0.05
_OWN_DAYS = "SELECT day FROM days WHERE first_batch <= :last"
_COPIED = {
    "batches": "id BETWEEN :first AND :last "
    f"OR id IN (SELECT batch FROM concerns WHERE batch > :last AND day IN ({_OWN_DAYS}))",
    "days": "first_batch <= :last",
    # With each stream's latest, which says what has been delivered since.
    "positions": "batch <= :last "
    "OR (stream, batch) IN (SELECT stream, max(batch) FROM positions GROUP BY stream)",
    "mentions": "last_batch >= :first AND first_batch <= :last",
    "concerns": f"day IN ({_OWN_DAYS})",
    "archived": "true",
}


def prepare(target: Path, source: JournalReader) -> None:
    """`target` must be empty, but for a copy of days that `source` still holds."""
    with making_folder(target):
        for draft in target.glob(f"{DRAFT}*"):
            draft.unlink()
        is_free = not any(target.iterdir())
    if not is_free and (target / FILE_NAME).exists():
        with JournalReader(target) as earlier:
            last, wall = earlier.end()
            is_same = earlier.first_id() == source.first_id() and source.wall_of(last) == wall
            is_free = earlier.is_archive and is_same
    if not is_free:
        raise UsageError(f"{target} is not empty; give a new folder")


def copy_out(source: JournalReader, last: int, target: Path) -> None:
    """`source` must be in a transaction, so that every table is read as of one commit."""
    bounds = {"first": source.first_id(), "last": last}
    try:
        with closing(connect(target, writing=True, name=DRAFT)) as copy:
            copy.executescript("PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL; BEGIN")
            for table, condition in _COPIED.items():
                rows = source.cursor(f"SELECT * FROM {table} WHERE {condition}", bounds)
                marks = ", ".join("?" * len(rows.description))
                copy.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)
            copy.execute("INSERT INTO archive VALUES (?)", (last,))
            copy.execute("COMMIT")
        (target / DRAFT).replace(target / FILE_NAME)
        for folder in (target, target.resolve().parent):
            _sync(folder)
    except (sqlite3.Error, OSError) as error:
        for draft in target.glob(f"{DRAFT}*"):
            draft.unlink()
        raise VenueError(f"the copy to {target} failed, and nothing was moved: {error}") from None


def let_go(folder: Path, request: pruning.Request) -> None:
    """The venue that runs on the folder removes the days. If none does, this process does."""
    pruning.ask(folder, request)
    await_pruning(folder)


def await_pruning(folder: Path) -> None:
    while (folder / pruning.REQUEST).exists():
        with suppress(FolderInUse), closing(LocalJournal(folder, "disk")) as journal:
            for _ in journal.prune(is_serving=False):
                pass
        time.sleep(_POLL_SECONDS)


def _sync(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
