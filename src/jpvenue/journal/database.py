"""The SQLite file: its tables, its version, and the checksum on every value."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.records import FORMAT_VERSION

FILE_NAME = "journal.sqlite"
_APPLICATION_ID = 0x4A50_564E
_SCHEMA = f"""
BEGIN;
CREATE TABLE batches (
    id INTEGER PRIMARY KEY, day TEXT NOT NULL, time INTEGER NOT NULL, wall INTEGER NOT NULL,
    steps BLOB NOT NULL, traffic BLOB NOT NULL);
CREATE TABLE days (day TEXT PRIMARY KEY, first_batch INTEGER NOT NULL);
CREATE TABLE positions (
    stream TEXT, epoch INTEGER, next_out INTEGER, batch INTEGER, position BLOB NOT NULL,
    PRIMARY KEY (stream, epoch, next_out, batch)) WITHOUT ROWID;
CREATE TABLE mentions (last_batch INTEGER PRIMARY KEY, first_batch INTEGER NOT NULL, names BLOB);
CREATE TABLE concerns (day TEXT, batch INTEGER, PRIMARY KEY (day, batch)) WITHOUT ROWID;
CREATE TABLE snapshots (batch INTEGER PRIMARY KEY, state BLOB NOT NULL);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


class Damage(VenueError):
    """Stored data is not what was written."""

    def __init__(self, folder: Path, what: str, advice: str = "Restore it from a backup.") -> None:
        super().__init__(f"the journal in {folder} is damaged: {what}. {advice}")


def sealed(value: bytes) -> bytes:
    return zlib.crc32(value).to_bytes(4) + value


def unsealed(stored: object) -> bytes:
    """Raises ValueError unless `stored` is what `sealed` made."""
    if not isinstance(stored, bytes):
        raise ValueError("a stored value has the wrong type")
    value = stored[4:]
    if zlib.crc32(value).to_bytes(4) != stored[:4]:
        raise ValueError("a stored value fails its checksum")
    return value


@contextmanager
def reporting_damage(folder: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, ValueError) as error:
        name = getattr(error, "sqlite_errorname", "")
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY")):
            raise VenueError(f"the journal in {folder} cannot be used: {error}") from error
        raise Damage(folder, str(error)) from error


def connect(folder: Path, *, writing: bool) -> sqlite3.Connection:
    path = folder / FILE_NAME
    if not writing and not path.is_file():
        raise UsageError(f"{folder} holds no journal; give --data the folder that `serve` used")
    with reporting_damage(folder):
        uri = f"{path.resolve().as_uri()}?mode={'rwc' if writing else 'ro'}"
        database = sqlite3.connect(uri, uri=True, isolation_level=None)
        try:
            _prepare(database, folder, writing)
        except BaseException:
            database.close()
            raise
    return database


def _prepare(database: sqlite3.Connection, folder: Path, writing: bool) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    (application,) = database.execute("PRAGMA application_id").fetchone()
    (tables,) = database.execute("SELECT count(*) FROM sqlite_master").fetchone()
    if writing and not tables:
        database.execute("PRAGMA journal_mode = WAL")
        database.executescript(_SCHEMA)
    elif version > FORMAT_VERSION:
        raise VenueError(
            f"the journal in {folder} has format version {version}, from a newer jpvenue; "
            f"this one reads up to version {FORMAT_VERSION}. Upgrade jpvenue."
        )
    elif application != _APPLICATION_ID or version < 1:
        raise Damage(folder, f"{FILE_NAME} is empty, or is not a jpvenue journal")
