"""Removes archived days from a journal, a few milliseconds at a time.

One small commit makes the days cease to be the journal's. The rest only frees their space, and may
be cut short and begun again.
"""

import sqlite3
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

import msgspec
from msgspec import Struct

from jpvenue.errors import VenueError
from jpvenue.journal.checkpoints import Checkpoints
from jpvenue.journal.database import reporting_damage, sealed, unsealed
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import ArchivedDay

REQUEST = "prune"
_SLICE_SECONDS = 0.005
_SLICE_BYTES = 1 << 20  # about what one slice writes
_SMALL_BYTES = 32 << 20  # a journal that can be rewritten whole without holding up a venue


class Request(Struct):
    days: list[ArchivedDay]
    copied_at: int  # the journal's last batch at the time


def ask(folder: Path, request: Request) -> None:
    """Whoever holds the folder's lock, now or next, carries it out and removes the file."""
    draft = folder / f"{REQUEST}.new"
    try:
        draft.write_bytes(sealed(msgspec.msgpack.encode(request)))
        draft.replace(folder / REQUEST)
    except OSError as error:
        draft.unlink(missing_ok=True)
        raise VenueError(f"{folder} cannot be written ({error.strerror})") from None


def prune(
    database: sqlite3.Connection, reader: JournalReader, checkpoints: Checkpoints, is_serving: bool
) -> Iterator[None]:
    path = reader.folder / REQUEST
    if not path.exists():
        return
    try:
        with reporting_damage(reader.folder):
            _cut(database, _checked(path, reader))
            for _ in chain(
                _drop_before(database, reader.first_id()), _shrink(database, is_serving)
            ):
                checkpoints.count(_SLICE_BYTES)
                yield
            yield from checkpoints.empty_log()
    except VenueError:
        database.rollback()
        path.unlink()
        raise
    path.unlink()


def _checked(path: Path, reader: JournalReader) -> Request:
    """The copy may have been deleted since a killed `archive` left the request."""
    try:
        request = msgspec.msgpack.decode(unsealed(path.read_bytes()), type=Request)
        if request.days and (last := request.days[-1]).day not in reader.archived():
            with JournalReader(Path(last.folder)) as copy:
                if copy.end() != (last.last_batch, reader.wall_of(last.last_batch)):
                    raise ValueError(f"{last.folder} holds other days")
    except (OSError, ValueError, VenueError) as error:
        raise VenueError(
            f"their copy cannot be checked ({error}). Run `jpvenue archive` again, as the user "
            "who runs the venue."
        ) from None
    return request


def _cut(database: sqlite3.Connection, request: Request) -> None:
    execute = database.execute
    execute("BEGIN")
    for each in request.days:
        day = each.day.isoformat()
        sql = "SELECT 1 FROM concerns WHERE day = ? AND batch > ?"
        if execute(sql, (day, request.copied_at)).fetchone():
            raise VenueError(f"something was recorded for {day} after it had been copied")
        row = (day, each.last_batch, each.folder, sealed(each.digest))
        execute("INSERT OR REPLACE INTO archived VALUES (?, ?, ?, ?)", row)
        execute("DELETE FROM days WHERE day = ?", (day,))
        execute("DELETE FROM concerns WHERE day = ?", (day,))
        execute("DELETE FROM snapshots WHERE batch < ?", (each.last_batch,))
    execute("COMMIT")


def _drop_before(database: sqlite3.Connection, first: int) -> Iterator[None]:
    yield from _in_slices(database, partial(_drop, database, "batches", "id", first))
    yield from _in_slices(database, partial(_drop, database, "mentions", "last_batch", first))
    stream = ""
    while stream := _stream_after(database, stream):
        yield from _in_slices(database, partial(_drop_positions, database, stream, first))


def _in_slices(database: sqlite3.Connection, step: Callable[[], int]) -> Iterator[None]:
    """Repeat the step until it does nothing."""
    is_done = False
    while not is_done:
        deadline = time.monotonic() + _SLICE_SECONDS
        database.execute("BEGIN")
        while not is_done and time.monotonic() < deadline:
            is_done = not step()
        database.execute("COMMIT")
        yield


def _drop(database: sqlite3.Connection, table: str, key: str, first: int) -> int:
    oldest = f"SELECT {key} FROM {table} WHERE {key} < ? ORDER BY {key} LIMIT 8"
    return database.execute(f"DELETE FROM {table} WHERE {key} IN ({oldest})", (first,)).rowcount


def _stream_after(database: sqlite3.Connection, stream: str) -> str:
    sql = "SELECT coalesce(min(stream), '') FROM positions WHERE stream > ?"
    return str(database.execute(sql, (stream,)).fetchone()[0])


def _drop_positions(database: sqlite3.Connection, stream: str, first: int) -> int:
    """A stream's latest position stays, however old it is."""
    sql = "SELECT stream, epoch, next_out, batch FROM positions WHERE stream = ? ORDER BY 2, 3, 4"
    rows = database.execute(f"{sql} LIMIT 200", (stream,)).fetchall()
    old = [row for row in rows[:-1] if row[-1] < first]
    sql = "DELETE FROM positions WHERE stream = ? AND epoch = ? AND next_out = ? AND batch = ?"
    database.executemany(sql, old)
    return len(old)


def _shrink(database: sqlite3.Connection, is_serving: bool) -> Iterator[None]:
    """A journal made by format 1 can shrink only after it has been rewritten once."""

    def pragma(name: str) -> int:
        return int(database.execute(f"PRAGMA {name}").fetchone()[0])

    used = (pragma("page_count") - pragma("freelist_count")) * pragma("page_size")
    if pragma("auto_vacuum"):
        while pragma("freelist_count"):
            database.executescript("PRAGMA incremental_vacuum(256)")
            yield
    elif not is_serving or used < _SMALL_BYTES:
        database.executescript("PRAGMA auto_vacuum = INCREMENTAL; VACUUM")
