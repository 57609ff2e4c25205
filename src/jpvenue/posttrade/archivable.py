"""Which days may leave the journal."""

from collections.abc import Collection
from datetime import date

from jpvenue.core.units import japan_time
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known
from jpvenue.journal.delivery import Deliveries
from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade import surveillance
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.notices import notice
from jpvenue.protocols.fix import admin, codec


def movable_days(history: History, before: date, given_up: Collection[str]) -> list[Day]:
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
