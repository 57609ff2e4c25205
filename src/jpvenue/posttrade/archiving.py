"""`jpvenue archive`: which days may leave the journal, and what stays of them."""

import fcntl
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from pathlib import Path
from typing import Any

import msgspec

from jpvenue.core.units import japan_time
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.convert import check_known
from jpvenue.journal import archive, pruning
from jpvenue.journal.database import FILE_NAME
from jpvenue.journal.delivery import Deliveries
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import FORMAT_VERSION, ArchivedDay
from jpvenue.journal.recovery import Progress, no_progress
from jpvenue.journal.store import FolderInUse, LocalJournal
from jpvenue.journal.verify import verify
from jpvenue.markets import new_engine
from jpvenue.posttrade import fees, providers, surveillance
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import Digest, History
from jpvenue.posttrade.notices import notice
from jpvenue.posttrade.summary_files import SummaryFiles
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
        if is_of_an_earlier_format := reader.version < FORMAT_VERSION:
            _movable(History(reader), before, given_up)  # a refusal must leave it as it is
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
        days = _movable(history, before, given_up)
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


def _movable(history: History, before: date, given_up: Collection[str]) -> list[Day]:
    """Every day before that date. Raises UsageError if one of them must stay."""
    reader = history.reader
    if not (days := [history.outline(each) for each in history.days if each < before]):
        raise UsageError(f"{reader.folder} holds no day before {before}")
    for session in given_up:
        check_known("session", session, reader.sessions())
    last, latest = history.days[days[-1].date][-1], max(history.days)
    if days[-1].date == latest or max(reader.snapshots(), default=0) < last:
        raise UsageError(f"the venue's latest day must stay; give --before {latest} at most")
    for day in days:
        _check_settled(history, day)
    for staying in (history.outline(each) for each in history.days if each >= before):
        _check_not_evidence(history, staying, before)
    deliveries, sessions = Deliveries(reader), sorted({*reader.sessions()} - {*given_up})
    if owed := [each for each in sessions if _is_owed_reports(reader, deliveries, each, last)]:
        give_up = " ".join(f"--give-up {each}" for each in owed)
        raise UsageError(
            f"{owed[0]} has undelivered reports from those days. It gets them when it next logs "
            f"on. If it never will, add --give-up {owed[0]}: they then stay only in the archive."
            + f" For all such sessions, add {give_up}"
            * (len(owed) > 1)
        )
    return days


def _check_settled(history: History, day: Day) -> None:
    today = japan_time(history.reader.time_of(history.reader.last_id())).date()
    still_needed = f"{day.date} is still needed for settlement"
    if day.settlement_date >= today and (day.corrections or next(history.trades(day), None)):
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


def _check_not_evidence(history: History, staying: Day, before: date) -> None:
    limits = staying.policy.surveillance
    for _, trades in surveillance.trades_before_halts(history, staying, limits):
        if (first := japan_time(trades[0].time).date()) < before:
            raise UsageError(
                f"{first} is still needed for a surveillance alert of {staying.date}. Archive "
                f"both days together, or give --before {first}."
            )


def _is_owed_reports(
    reader: JournalReader, deliveries: Deliveries, session: str, last: int
) -> bool:
    stream = f"fix:{session}"
    runs = (
        run for span in deliveries.waiting(stream) for run in reader.sent(stream, span, last + 1)
    )
    return any(codec.unframe(message.data)[1] in admin.ANSWERS for run in runs for message in run)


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
