"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_DATA = Path("jpvenue-data")
Data = Annotated[
    Path, typer.Option("--data", metavar="DIR", envvar="JPVENUE_DATA", help="The data folder.")
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
JsonLines = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
