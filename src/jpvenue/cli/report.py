"""`jpvenue report`."""

import gc
import sys
from io import TextIOWrapper
from typing import Annotated, Any, Literal

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import print_rows, progress, show
from jpvenue.cli.signatures import taking
from jpvenue.inputs.convert import convert
from jpvenue.journal.reader import JournalReader
from jpvenue.ops.verb import parameters_of
from jpvenue.posttrade import reports, tables
from jpvenue.posttrade.day import History
from jpvenue.posttrade.request import Request


@taking(parameters_of(Request))
def report(
    given: dict[str, Any],
    data: Data = DEFAULT_DATA,
    form: Annotated[Literal["table", "csv", "json"], typer.Option("--format")] = "table",
    as_json: Json = False,
) -> None:
    """Settlement, trades, clearing, margin, market, pts-export, fees or surveillance, for a day."""
    gc.disable()  # it makes millions of rows and no cycles
    with JournalReader(data) as reader, progress("Reading the day") as bar:
        built = reports.build(History(reader, bar), convert(given, Request))
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    if as_json or form == "json":
        tables.write_json(built, sys.stdout)
    elif form == "csv":
        tables.write_csv(built, sys.stdout)
        if "note" in built.facts:
            print(built.facts["note"], file=sys.stderr)
    else:
        show(built.facts, as_json=False)
        for name, table in built.tables.items():
            print(f"\n{name.replace('_', ' ')}")
            print_rows(table.columns, table.rows, "  ")
