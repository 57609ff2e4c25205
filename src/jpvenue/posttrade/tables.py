"""A report, and its three forms."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, starmap
from operator import itemgetter
from typing import Any, TextIO

import msgspec

Row = tuple[Any, ...]
# A spreadsheet runs a cell that starts with one of these, in either width, after any blanks.
_FORMULA = re.compile(r"[\s\u3000]*[-=+@＝＋－＠]|[\t\r]")
_ROWS_IN_A_CHUNK = 10_000


@dataclass
class Table:
    heading: str  # the columns' names, with spaces between
    rows: list[Row] = field(default_factory=list)

    @property
    def columns(self) -> list[str]:
        return self.heading.split()

    def records(self) -> Iterator[dict[str, Any]]:
        columns = self.columns
        return (dict(zip(columns, row, strict=True)) for row in self.rows)

    def chunks(self) -> Iterator[list[Row]]:
        for start in range(0, len(self.rows), _ROWS_IN_A_CHUNK):
            yield self.rows[start : start + _ROWS_IN_A_CHUNK]


@dataclass
class Report:
    facts: dict[str, Any]
    tables: dict[str, Table]


def write_json(report: Report, out: TextIO) -> None:
    """One row to a line, and never all of it in memory twice."""
    encoder = msgspec.json.Encoder()
    out.write(encoder.encode(report.facts).decode()[:-1])
    for name, table in report.tables.items():
        keys = {f"column{at}": column for at, column in enumerate(table.columns)}
        record = msgspec.defstruct("Record", list(keys), rename=keys, gc=False)
        out.write(f',\n"{name}":[')
        for number, rows in enumerate(table.chunks()):
            lines = b",\n".join(map(encoder.encode, starmap(record, rows))).decode()
            out.write(f"{',' if number else ''}\n{lines}")
        out.write("]")
    out.write("}\n")


def write_csv(report: Report, out: TextIO) -> None:
    """With the byte-order mark by which Excel knows UTF-8. Several tables share one header."""
    tables = report.tables
    columns = list(dict.fromkeys(name for table in tables.values() for name in table.columns))
    labelled = len(tables) > 1
    out.write("\ufeff" + _csv_text([["record"] * labelled + columns]))
    for name, table in tables.items():
        # Each row gains its label and a blank, from which the columns of other tables are filled.
        places = [table.columns.index(c) if c in table.columns else -1 for c in columns]
        spread = itemgetter(-2, *places)
        for rows in map(_defused, table.chunks()):
            out.write(_csv_text([spread((*row, name, None)) for row in rows] if labelled else rows))


def _csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def _defused(rows: list[Row]) -> list[Row]:
    cells = set(chain.from_iterable(rows))
    risky = {cell for cell in cells if isinstance(cell, str) and _FORMULA.match(cell)}
    if not risky:
        return rows
    return [tuple(f"'{cell}" if cell in risky else cell for cell in row) for row in rows]
