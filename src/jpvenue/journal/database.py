"""The SQLite file: its tables, its version, and the checksum on every value."""

import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.records import FORMAT_VERSION

FILE_NAME = "journal.sqlite"
DRAFT = f"{FILE_NAME}.partial"  # a copy that is not yet whole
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
PRAGMA user_version = 1;
COMMIT;
"""
# From each version to the next. No stored value is rewritten.
_UPGRADES = {
    1: """
ALTER TABLE batches ADD COLUMN changes BLOB;
CREATE TABLE archived (
    day TEXT PRIMARY KEY, last_batch INTEGER NOT NULL, folder TEXT NOT NULL, digest BLOB NOT NULL);
CREATE TABLE archive (last_batch INTEGER NOT NULL);
"""
}


class Damage(VenueError):
    """Stored data is not what was written."""

    def __init__(self, folder: Path, what: str, advice: str = "Restore it from a backup.") -> None:
        super().__init__(f"the journal in {folder} is damaged: {what}. {advice}")


def sealed(value: bytes) -> bytearray:
    """`sqlite3` binds a bytearray at once, whereas for bytes it first looks for an adapter."""
    return bytearray(zlib.crc32(value).to_bytes(4)) + value


def unsealed(stored: object) -> bytes:
    """Raises ValueError unless `stored` is what `sealed` made."""
    if not isinstance(stored, bytes):
        raise ValueError("a stored value has the wrong type")
    value = stored[4:]
    if zlib.crc32(value).to_bytes(4) != stored[:4]:
        raise ValueError("a stored value fails its checksum")
    return value


def is_locked(error: Exception) -> bool:
    return getattr(error, "sqlite_errorname", "").startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))


@contextmanager
def reporting_damage(folder: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, ValueError) as error:
        name = getattr(error, "sqlite_errorname", "")
        if is_locked(error):
            raise VenueError(
                f"the journal in {folder} is locked by another program; close that, and try again"
            ) from error
        if name.startswith(("SQLITE_FULL", "SQLITE_IOERR", "SQLITE_CANTOPEN", "SQLITE_READONLY")):
            raise VenueError(f"the journal in {folder} cannot be used: {error}") from error
        raise Damage(folder, str(error)) from error


@contextmanager
def making_folder(folder: Path) -> Iterator[None]:
    """It is private to this user. If it cannot be made or used, that is the user's mistake."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise UsageError(f"{folder} cannot be a data folder: {error.strerror}") from None


def connect(folder: Path, *, writing: bool, name: str = FILE_NAME) -> sqlite3.Connection:
    path = folder / name
    if not writing and not _exists(path):
        raise UsageError(f"{folder} holds no journal; give --data the folder that `serve` used")
    with reporting_damage(folder), ExitStack() as on_failure:
        options = "mode=rwc" if writing else _reading_options(path)
        uri = f"{path.resolve().as_uri()}?{options}"
        database = sqlite3.connect(uri, uri=True, isolation_level=None)
        on_failure.callback(database.close)
        if "vfs" in options:
            database.execute("PRAGMA locking_mode = EXCLUSIVE")  # the log's index stays in memory
        _prepare(database, folder, writing)
        on_failure.pop_all()
    return database


def _exists(path: Path) -> bool:
    try:
        return path.is_file()
    except PermissionError:
        raise UsageError(f"{path.parent} is private to the user who runs the venue") from None


def _reading_options(path: Path) -> str:
    """A reader makes SQLite's two side files if they are missing, which a read-only folder bars.

    A running venue has both.
    """
    has_log, has_index = (Path(f"{path}-{ending}").exists() for ending in ("wal", "shm"))
    if os.access(path.parent, os.W_OK) or (has_log and has_index):
        return "mode=ro"
    return "mode=ro&vfs=unix-none" if has_log else "immutable=1"


def _prepare(database: sqlite3.Connection, folder: Path, writing: bool) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    (application,) = database.execute("PRAGMA application_id").fetchone()
    (tables,) = database.execute("SELECT count(*) FROM sqlite_master").fetchone()
    if writing and not tables:
        database.execute("PRAGMA auto_vacuum = INCREMENTAL")  # so that `archive` can shrink it
        database.execute("PRAGMA journal_mode = WAL")
        database.executescript(_SCHEMA)
        version = 1
    elif version > FORMAT_VERSION:
        raise VenueError(
            f"the journal in {folder} has format version {version}, from a newer jpvenue; "
            f"this one reads up to version {FORMAT_VERSION}. Upgrade jpvenue."
        )
    elif application != _APPLICATION_ID or version < 1:
        raise Damage(folder, f"{FILE_NAME} is empty, or is not a jpvenue journal")
    for old in range(version, FORMAT_VERSION) if writing else ():
        database.executescript(f"BEGIN; {_UPGRADES[old]} PRAGMA user_version = {old + 1}; COMMIT;")
