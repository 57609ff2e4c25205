"""Builds the report that a request names."""

from datetime import date

from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known, suggestion
from jpvenue.posttrade import (
    clearing,
    conformance,
    fees,
    margin,
    providers,
    pts_export,
    settlement,
    statistics,
    surveillance,
)
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.names import add_names
from jpvenue.posttrade.request import Request
from jpvenue.posttrade.tables import Report

_STATEMENTS = ("settlement", "trades", "clearing", "fees", "liquidity")
_OF_TOKENS = ("settlement", "liquidity")
_FIXED_LAYOUT = "pts_export"


def build(history: History, request: Request) -> Report:
    when, participant = request.date or max(history.days, default=date.min), request.participant
    day = history.outline(when)
    facts = {"report": request.name, "date": str(when)}
    if participant is not None:
        if request.name not in _STATEMENTS:
            raise UsageError(f"--participant is for the reports {', '.join(_STATEMENTS)}")
        check_known("participant", participant, day.participants)
        facts["participant"] = participant
    if request.thresholds and request.name != "surveillance":
        raise UsageError("--thresholds is for the report surveillance")
    if request.session and request.name != "conformance":
        raise UsageError("--session is for the report conformance")
    report = _compute(history, request, day)
    if (name := request.table) is not None:
        if name not in report.tables:
            raise UsageError(f"the report has no table {name}; {suggestion(name, report.tables)}")
        report.tables = {name: report.tables[name]}
    else:
        report.tables = {name: t for name, t in report.tables.items() if t.rows or not t.optional}
    if request.name != _FIXED_LAYOUT:
        add_names(report, day, request.name in _OF_TOKENS)
    report.facts = facts | report.facts
    if not any(table.rows for table in report.tables.values()):
        report.facts["note"] = f"There is nothing to report for {when}."
    return report


def _compute(history: History, request: Request, day: Day) -> Report:
    match request.name:
        case "settlement":
            return settlement.report(history, day, request.participant)
        case "trades":
            return clearing.sides(day, history.trades(day), request.participant)
        case "clearing":
            return clearing.nets(day, history.trades(day), request.participant)
        case "margin":
            return margin.report(history, day)
        case "market":
            return statistics.report(day, history.trades(day))
        case "pts_export":
            return pts_export.report(history, day)
        case "fees":
            return fees.report(history, day, request.participant)
        case "surveillance":
            return surveillance.report(history, day, request.thresholds)
        case "liquidity":
            return providers.report(history, day, request.participant)
        case "conformance":
            return conformance.report(history, day, request.session)
