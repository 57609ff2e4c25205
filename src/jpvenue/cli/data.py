"""Commands for a data folder as a whole."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import progress, show


def verify(data: Data = DEFAULT_DATA, as_json: Json = False) -> None:
    """Check the stored data, whether or not the venue is running. Status 1 on damage."""
    from jpvenue.journal import verify as checks
    from jpvenue.markets import new_engine

    with progress("Checking") as bar:
        contents = checks.verify(data, new_engine(), bar)
    show({"intact": True, **asdict(contents)}, as_json)


def backup(
    folder: Annotated[Path, typer.Argument(metavar="NEW_DIR", help="Where the copy goes.")],
    data: Data = DEFAULT_DATA,
    as_json: Json = False,
) -> None:
    """Copy the stored data, even while the venue runs, and check the copy."""
    from jpvenue.journal.backup import back_up

    back_up(data, folder)
    verify(folder, as_json)
