"""`jpvenue archive`: which days may leave the journal, and what stays of them."""

import fcntl
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import msgspec

from jpvenue.core.units import japan_time
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.convert import check_known
from jpvenue.journal import archive, pruning
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.receipt import read_receipt
from jpvenue.journal.records import FORMAT_VERSION, ArchivedDay, Span
from jpvenue.journal.recovery import Progress, no_progress
from jpvenue.journal.spans import without
from jpvenue.journal.store import LocalJournal
from jpvenue.journal.verify import verify
from jpvenue.markets import new_engine
from jpvenue.posttrade import fees
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import Digest, History
from jpvenue.posttrade.notices import notice
from jpvenue.protocols.fix import admin, codec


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
        is_of_an_earlier_format = reader.version < FORMAT_VERSION
    with _alone(folder):
        if is_of_an_earlier_format:
            LocalJournal(folder, "disk").close()
        size, place = _size(folder), str(target.resolve())
        archive.await_pruning(folder)
        archive.let_go(folder, _copy(folder, before, target, given_up, progress))
    with JournalReader(folder) as reader:
        if any(day < before for day in reader.days()):
            raise VenueError(
                f"the days are copied to {target}, but the venue did not remove them, and its "
                "standard error says why. Nothing is lost. Run the same command again."
            )
        moved = [str(day) for day, each in reader.archived().items() if each.folder == place]
    days = {"days": len(moved), "first_day": moved[0], "last_day": moved[-1]}
    return {"archive": str(target), **days, "bytes_freed": max(0, size - _size(folder))}


def _copy(
    folder: Path, before: date, target: Path, given_up: Collection[str], progress: Progress
) -> pruning.Request:
    receipt, place = read_receipt(folder), str(target.resolve())
    with JournalReader(folder) as reader:
        reader.query("BEGIN")
        history = History(reader)
        if not (days := [history.outline(each) for each in history.days if each < before]):
            if any(each.folder == place for each in reader.archived().values()):
                return pruning.Request([], 0)  # only the freeing of space is left to do
            raise UsageError(f"{folder} holds no day before {before}")
        for session in given_up:
            check_known("session", session, reader.sessions())
        last = history.days[days[-1].date][-1]
        if days[-1].date == max(history.days) or max(reader.snapshots(), default=0) < last:
            latest = max(history.days)
            raise UsageError(f"the venue's latest day must stay; give --before {latest} at most")
        for day in days:
            _check_settled(history, day)
        for session in sorted({*reader.sessions()} - {*given_up}):
            _check_delivered(history, session, last, receipt.written.get(f"fix:{session}", []))
        archive.prepare(target, reader)
        archive.copy_out(reader, last, target)
        moved = [
            ArchivedDay(day.date, history.days[day.date][-1], place, _digest(history, day))
            for day in days
        ]
        request = pruning.Request(moved, reader.last_id())
    verify(target, new_engine(), progress)
    return request


def _check_settled(history: History, day: Day) -> None:
    today = japan_time(history.reader.time_of(history.reader.last_id())).date()
    still_needed = f"{day.date} is still needed for settlement"
    if day.settlement_date >= today and next(history.trades(day), None):
        raise UsageError(
            f"{still_needed}: its trades settle on {day.settlement_date}. Archive it after that "
            f"day, or give --before {day.date}."
        )
    obligations = notice(history, day).obligations.values()
    if unsettled := [each.id for each in obligations if each.status != "settled"]:
        raise UsageError(
            f"{still_needed}: {len(unsettled)} obligations are open, such as {unsettled[0]}. "
            f"See `jpvenue ctl obligations {day.date}`, or give --before {day.date}."
        )


def _check_delivered(history: History, session: str, last: int, written: list[Span]) -> None:
    reader, stream = history.reader, f"fix:{session}"
    unwritten = position.unwritten if (position := reader.position(stream)) else []
    for span in written:
        unwritten = without(unwritten, span)
    runs = (run for span in unwritten for run in reader.sent(stream, span, before=last + 1))
    if any(codec.unframe(message.data)[1] in admin.ANSWERS for run in runs for message in run):
        raise UsageError(
            f"{session} has undelivered reports from those days. It gets them when it next logs "
            f"on. If it never will, add --give-up {session}: they then stay only in the archive."
        )


def _digest(history: History, day: Day) -> bytes:
    return msgspec.msgpack.encode(Digest(fees.daily(history, day), day.volumes, day.balances))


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
