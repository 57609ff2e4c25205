"""A report, and its JSON form."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

import msgspec

Row = tuple[Any, ...]
NAME = "name"  # an instrument's. It comes last, so that no other column's place depends on it
ROWS_IN_A_CHUNK = 1000  # few enough to stay in the processor's cache


@dataclass
class Table:
    heading: str  # the columns' names, with spaces between
    rows: list[Row] = field(default_factory=list)
    optional: bool = False  # with no rows, it is shown only if asked for by name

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


def chunks(rows: Sequence[Row]) -> Iterator[Sequence[Row]]:
    for start in range(0, len(rows), ROWS_IN_A_CHUNK):
        yield rows[start : start + ROWS_IN_A_CHUNK]


def as_json(report: Report) -> Iterator[str]:
    """One row to a line, some at a time."""
    encoder = msgspec.json.Encoder()
    yield encoder.encode(report.facts).decode()[:-1]
    for name, table in report.tables.items():
        keys = {f"column{at}": column for at, column in enumerate(table.columns)}
        record = msgspec.defstruct("Record", list(keys), rename=keys, gc=False)
        yield f',\n"{name}":['
        for number, rows in enumerate(chunks(table.rows)):
            lines = b",\n".join(map(encoder.encode, starmap(record, rows))).decode()
            yield f"{',' if number else ''}\n{lines}"
        yield "]"
    yield "}\n"
