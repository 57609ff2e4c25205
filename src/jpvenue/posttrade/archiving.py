"""`jpvenue archive`: moves days out of the journal, and leaves a digest of each."""

import fcntl
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any

import msgspec

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal import archive, pruning
from jpvenue.journal.database import FILE_NAME
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import FORMAT_VERSION, ArchivedDay
from jpvenue.journal.recovery import Progress, no_progress
from jpvenue.journal.store import FolderInUse, LocalJournal
from jpvenue.journal.verify import verify
from jpvenue.markets import new_engine
from jpvenue.posttrade import fees, providers
from jpvenue.posttrade.archivable import movable_days
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.summary import Digest
from jpvenue.posttrade.summary_files import SummaryFiles


def archive_days(
    folder: Path,
    before: date,
    target: Path,
    given_up: Collection[str] = (),
    progress: Progress = no_progress,
) -> dict[str, Any]:
    """Says what was moved. After a kill, the same call finishes the job."""
    with JournalReader(folder) as reader:
        if reader.is_archive:
            raise UsageError(f"{folder} is an archive itself")
        if is_of_an_earlier_format := reader.version < FORMAT_VERSION:
            movable_days(History(reader), before, given_up)  # a refusal must leave it as it is
    with _alone(folder):
        if is_of_an_earlier_format:
            _upgrade(folder)
        size, place = _size(folder), str(target.resolve())
        with suppress(VenueError):  # what a killed run asked for is asked afresh, if need be
            archive.await_pruning(folder)
        request = _copy(folder, before, target, given_up, progress)
        try:
            archive.let_go(folder, request)
        except VenueError as error:
            raise VenueError(
                f"the days are copied to {target}, but their space is not freed: "
                f"{str(error).removesuffix('.')}. Nothing is lost. Freeing it takes a few MB of "
                f"room in {folder}. Keep {target}, and run the same command again."
            ) from None
    with JournalReader(folder) as reader:
        if any(day < before for day in reader.days()):
            raise VenueError(
                f"the days are copied to {target}, but the venue did not remove them, and its "
                "standard error says why. Nothing is lost. Run the same command again."
            )
        SummaryFiles(reader, reader.days()).drop_archived()
        moved = [str(day) for day, each in reader.archived().items() if each.folder == place]
    days = {"days": len(moved), "first_day": moved[0], "last_day": moved[-1]}
    return {"archive": str(target), **days, "bytes_freed": max(0, size - _size(folder))}


def _copy(
    folder: Path, before: date, target: Path, given_up: Collection[str], progress: Progress
) -> pruning.Request:
    place = str(target.resolve())
    with JournalReader(folder) as reader:
        reader.query("BEGIN")
        history = History(reader)
        has_moved = any(each.folder == place for each in reader.archived().values())
        if has_moved and min(history.days) >= before:
            if not (target / FILE_NAME).exists():
                raise UsageError(f"those days were moved to {target}, which no longer holds them")
            return pruning.Request([], 0)  # only the freeing of space is left to do
        days = movable_days(history, before, given_up)
        archive.prepare(target, reader)
        archive.copy_out(reader, history.days[days[-1].date][-1], target)
        moved = [
            ArchivedDay(day.date, history.days[day.date][-1], place, _digest(history, day))
            for day in days
        ]
        request = pruning.Request(moved, reader.last_id())
    verify(target, new_engine(), progress)
    return request


def _upgrade(folder: Path) -> None:
    try:
        LocalJournal(folder, "disk").close()
    except FolderInUse:
        raise UsageError(f"an earlier release is running on {folder}; upgrade it first") from None


def _digest(history: History, day: Day) -> bytes:
    quotes = providers.daily(history, day)
    return msgspec.msgpack.encode(
        Digest(fees.daily(history, day), day.volumes, day.balances, quotes)
    )


@contextmanager
def _alone(folder: Path) -> Iterator[None]:
    if not os.access(folder, os.W_OK):
        raise UsageError(f"{folder} is read-only, so nothing can be moved out of it")
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    except BlockingIOError:
        raise UsageError(f"another `jpvenue archive` is at work on {folder}") from None
    finally:
        os.close(descriptor)


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.glob("journal.sqlite*"))
