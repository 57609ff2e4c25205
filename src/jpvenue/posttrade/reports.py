"""Builds the report that a request names."""

from datetime import date

from jpvenue.errors import UsageError
from jpvenue.inputs.convert import suggestion
from jpvenue.posttrade import (
    clearing,
    fees,
    margin,
    pts_export,
    settlement,
    statistics,
    surveillance,
)
from jpvenue.posttrade.day import History
from jpvenue.posttrade.request import Request
from jpvenue.posttrade.tables import Report

_STATEMENTS = ("settlement", "trades", "clearing", "fees")


def build(history: History, request: Request) -> Report:
    when, participant = request.date or max(history.days, default=date.min), request.participant
    facts = {"report": request.name, "date": str(when)}
    if participant is not None:
        if request.name not in _STATEMENTS:
            raise UsageError(f"--participant is for the reports {', '.join(_STATEMENTS)}")
        if participant not in (known := history.outline(when).participants):
            raise UsageError(
                f"there is no participant {participant}; {suggestion(participant, known)}"
            )
        facts["participant"] = participant
    report = _compute(history, request, when)
    if (name := request.table) is not None:
        if name not in report.tables:
            raise UsageError(f"the report has no table {name}; {suggestion(name, report.tables)}")
        report.tables = {name: report.tables[name]}
    report.facts = facts | report.facts
    if not any(table.rows for table in report.tables.values()):
        report.facts["note"] = f"There is nothing to report for {when}."
    return report


def _compute(history: History, request: Request, when: date) -> Report:
    match request.name:
        case "settlement":
            return settlement.report(history.outline(when), request.participant)
        case "trades":
            return clearing.trades(history.whole(when), request.participant)
        case "clearing":
            return clearing.nets(history.whole(when), request.participant)
        case "margin":
            return margin.report(history, when)
        case "market":
            return statistics.report(history.whole(when))
        case "pts_export":
            return pts_export.report(history, when)
        case "fees":
            return fees.report(history, when, request.participant)
        case "surveillance":
            return surveillance.report(history, when, request.thresholds)
