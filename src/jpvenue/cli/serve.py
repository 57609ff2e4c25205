"""`jpvenue serve`."""

from pathlib import Path
from typing import Annotated

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data


def serve(
    config: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="The config. If left out, the packaged example."),
    ] = None,
    data: Data = DEFAULT_DATA,
    end_with_stdin: Annotated[
        bool, typer.Option("--end-with-stdin", help="Stop when the pipe on standard input closes.")
    ] = False,
) -> None:
    """Run the venue until SIGINT or SIGTERM. SIGHUP reloads the config."""
    from jpvenue.cli import serving

    serving.run(config, data, end_with_stdin)
