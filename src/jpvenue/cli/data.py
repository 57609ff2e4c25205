"""Commands for a data folder as a whole."""

from contextlib import closing
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import progress, show
from jpvenue.inputs.convert import convert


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


def archive(
    folder: Annotated[Path, typer.Argument(metavar="NEW_DIR", help="Where the days go.")],
    before: Annotated[str, typer.Option(metavar="DATE", help="The first day that stays.")],
    data: Data = DEFAULT_DATA,
    give_up: Annotated[
        list[str] | None,
        typer.Option(metavar="SESSION", help="Never deliver this session's reports of those days."),
    ] = None,
    as_json: Json = False,
) -> None:
    """Move earlier days to a folder of their own, even while the venue runs."""
    from jpvenue.posttrade.archiving import archive_days

    first_kept = convert(before, date, "--before")
    with progress("Checking the copy") as bar:
        moved = archive_days(data, first_kept, folder, give_up or (), bar)
    show(moved, as_json)


def promote(data: Data = DEFAULT_DATA, as_json: Json = False) -> None:
    """Declare a stopped venue's copy the newest, after its NATS stream was purged or lost."""
    from jpvenue.journal.reader import JournalReader
    from jpvenue.journal.store import LocalJournal
    from jpvenue.replication.membership import Membership

    with JournalReader(data) as reader:
        last = reader.last_id()
    with closing(LocalJournal(data, "disk")), closing(Membership(data)) as membership:
        membership.promote()
    show({"promoted": str(data), "last_batch": last}, as_json)
