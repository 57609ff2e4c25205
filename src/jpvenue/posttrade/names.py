"""Puts each instrument's name beside its symbol in a report."""

from collections import defaultdict
from operator import add, itemgetter
from typing import Any

from jpvenue.posttrade.day import START, Day
from jpvenue.posttrade.tables import NAME, ROWS_IN_A_CHUNK, Report, Row, Table


def add_names(report: Report, day: Day, of_tokens: bool) -> None:
    """A day on which no instrument has a name gets no such column.

    `of_tokens` says which is meant if a table names no market, and a token has a share's symbol.
    """
    names = {key: each.instrument.name for key, each in day.instruments.items()}
    if not any(names.values()):
        return
    of_symbol = {(market == START, symbol): n for (market, symbol), n in names.items() if n}
    endings: dict[Any, Row] = defaultdict(lambda: (None,))
    for (market, symbol), name in names.items():
        endings[market, symbol] = (name or of_symbol.get((market == START, symbol)),)
        endings[symbol] = (of_symbol.get((of_tokens, symbol)),)
    for table in report.tables.values():
        if "symbol" in table.columns:
            _extend(table, endings)


def _extend(table: Table, endings: dict[Any, Row]) -> None:
    """In place, so that millions of rows are never in memory twice."""
    columns, rows = table.columns, table.rows
    key = itemgetter(*(columns.index(each) for each in ("market", "symbol") if each in columns))
    for start in range(0, len(rows), ROWS_IN_A_CHUNK):
        some = rows[(part := slice(start, start + ROWS_IN_A_CHUNK))]
        rows[part] = map(add, some, map(endings.__getitem__, map(key, some)))
    table.heading += f" {NAME}"
