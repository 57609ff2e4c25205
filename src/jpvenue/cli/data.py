"""Commands for a data folder as a whole."""

from dataclasses import asdict

from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import progress, show


def verify(data: Data = DEFAULT_DATA, as_json: Json = False) -> None:
    """Check the stored data, whether or not the venue is running. Status 1 on damage."""
    from jpvenue.journal import verify as checks
    from jpvenue.markets import new_engine

    with progress("Checking") as bar:
        contents = checks.verify(data, new_engine(), bar)
    show({"intact": True, **asdict(contents)}, as_json)
