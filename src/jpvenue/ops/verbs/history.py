"""Verbs that read the journal. They can be slow, so each runs in a process of its own.

Each imports its work there too, so that the venue does not load it at every start.
"""

from typing import Any

from msgspec import structs

from jpvenue.logs.query import Query
from jpvenue.ops.verb import verb
from jpvenue.posttrade.history import History
from jpvenue.posttrade.request import Request

_history = verb("History", changes=False, reads_journal=True)
_USUAL_ROWS, _MOST_ROWS = 200, 10_000
_REPORT_ROWS = 1000


@_history
async def logs(history: History, query: Query) -> Any:
    """Search the messages, session events and operator's actions."""
    from jpvenue.logs.search import Search

    bounded = structs.replace(query, last=min(query.last or _USUAL_ROWS, _MOST_ROWS))
    return [entry.as_json() for entry in Search(history.reader, bounded).entries()]


@_history
async def report(history: History, request: Request) -> Any:
    """A report's facts, and the first thousand rows of each of its tables."""
    from jpvenue.posttrade import reports

    built = reports.build(history, request)
    tables = {
        name: {
            "columns": table.columns,
            "rows": table.rows[:_REPORT_ROWS],
            "count": len(table.rows),
        }
        for name, table in built.tables.items()
    }
    return {"facts": built.facts, "tables": tables}


@_history
async def report_csv(history: History, request: Request) -> Any:
    """A report's facts, and all of it as CSV."""
    from jpvenue.posttrade import reports
    from jpvenue.posttrade.csv_text import as_csv

    built = reports.build(history, request)
    return built.facts | {"csv": "".join(as_csv(built))}
