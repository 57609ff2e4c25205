"""A report, and its three forms."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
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


@dataclass
class Report:
    facts: dict[str, Any]
    tables: dict[str, Table]


def write_json(report: Report, out: TextIO) -> None:
    """One row to a line, and never all of it in memory twice."""
    encode = msgspec.json.Encoder().encode
    out.write(encode(report.facts).decode()[:-1])
    for name, table in report.tables.items():
        out.write(f',\n"{name}":[')
        records, separator = table.records(), "\n"
        while chunk := list(islice(records, _ROWS_IN_A_CHUNK)):
            out.write(separator + b",\n".join(map(encode, chunk)).decode())
            separator = ",\n"
        out.write("]")
    out.write("}\n")


def write_csv(report: Report, out: TextIO) -> None:
    """With the byte-order mark by which Excel knows UTF-8. Several tables share one header."""
    tables = report.tables
    columns = list(dict.fromkeys(name for table in tables.values() for name in table.columns))
    labelled = len(tables) > 1
    out.write("\ufeff")
    writer = csv.writer(out)
    writer.writerow(["record"] * labelled + columns)
    for name, table in tables.items():
        if table.rows:
            own = dict(zip(table.columns, zip(*table.rows, strict=True), strict=True))
            blank = [None] * len(table.rows)
            cells = [_defused(own[column]) if column in own else blank for column in columns]
            writer.writerows(zip(*[[name] * len(blank)] * labelled, *cells, strict=True))


def _defused(column: Sequence[Any]) -> Sequence[Any]:
    risky = {cell for cell in set(column) if isinstance(cell, str) and _FORMULA.match(cell)}
    return [f"'{cell}" if cell in risky else cell for cell in column] if risky else column
