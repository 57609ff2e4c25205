"""`report conformance`."""

from collections import Counter

from jpvenue.conformance.checks import judge, traffic_of
from jpvenue.conformance.transcript import Transcript
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.tables import Report, Table
from jpvenue.protocols.fix.timestamps import timestamp


def report(history: History, day: Day, session: str | None) -> Report:
    reader = history.reader
    if session is None:
        raise UsageError("give --session: the FIX session whose client is to be judged")
    check_known("session", session, reader.sessions())
    if reader.position(f"fix:{session}") is None:
        raise UsageError(f"{session} is an OUCH session, and the checks are for FIX")
    verdicts = judge(Transcript(traffic_of(reader, session, history.days[day.date])))
    checks = [(each.id, each.status, each.evidence, each.cure or None) for each in verdicts]
    messages = [
        (each.id, timestamp(entry.wall), entry.direction, entry.raw)
        for each in verdicts
        for entry in each.entries
    ]
    counts = Counter(each.status for each in verdicts)
    facts: dict[str, int] = {status: counts[status] for status in ("passed", "failed", "not_seen")}
    tables = {
        "checks": Table("id status evidence cure", list(checks)),
        "messages": Table("id wall_time direction message", list(messages)),
    }
    return Report({"session": session, **facts}, tables)
