"""`jpvenue report`."""

import gc
import sys
from collections.abc import Iterable, Iterator
from io import TextIOWrapper
from typing import Annotated, Any, Literal

import typer

from jpvenue.cli.columns import aligned
from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import progress, show
from jpvenue.cli.signatures import taking
from jpvenue.inputs.convert import convert
from jpvenue.journal.reader import JournalReader
from jpvenue.ops.verb import parameters_of
from jpvenue.posttrade import reports, tables
from jpvenue.posttrade.csv_text import as_csv
from jpvenue.posttrade.history import History
from jpvenue.posttrade.request import Request


@taking(parameters_of(Request))
def report(
    given: dict[str, Any],
    data: Data = DEFAULT_DATA,
    form: Annotated[
        Literal["table", "csv", "json"],
        typer.Option("--format", metavar="FORMAT", help="One of table, csv, json."),
    ] = "table",
    as_json: Json = False,
) -> None:
    """A day's report: settlement, clearing, statistics, fees, or a FIX client's conformance."""
    gc.disable()  # it makes millions of rows and no cycles
    with JournalReader(data) as reader, progress("Reading the day") as bar:
        built = reports.build(History(reader, bar), convert(given, Request))
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors, newline="")
    if as_json or form == "json":
        _write(built, tables.as_json(built))
    elif form == "csv":
        _write(built, as_csv(built))
        if "note" in built.facts:
            print(built.facts["note"], file=sys.stderr)
    else:
        show(built.facts, as_json=False)
        _write(built, _as_text(built))


def _as_text(built: tables.Report) -> Iterator[str]:
    for name, table in built.tables.items():
        yield f"\n{name.replace('_', ' ')}\n"
        yield from aligned(table.columns, table.rows, "  ")


def _write(built: tables.Report, pieces: Iterable[str]) -> None:
    """With a progress bar if they go to a file. Rows from a pipe may be sharing its terminal."""
    if sys.stdout.isatty() or not sys.stdout.seekable():
        sys.stdout.writelines(pieces)
        return
    done, total = 0, sum(len(table.rows) for table in built.tables.values())
    with progress("Writing the rows") as bar:
        for piece in pieces:
            sys.stdout.write(piece)
            if (done := done + piece.count("\n")) < total:
                bar(done, total)
