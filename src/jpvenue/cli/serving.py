"""Runs a venue in this process."""

import os
import sys
from functools import partial
from pathlib import Path

import uvloop

from jpvenue.cli import welcome
from jpvenue.cli.output import one_mistake_a_line, progress, tell, warn
from jpvenue.config.file import ConfigFile
from jpvenue.config.load import load_config
from jpvenue.core.units import time_text
from jpvenue.errors import SteppedDown, UsageError
from jpvenue.inputs.nodes import safe
from jpvenue.journal.backup import CONFIGURED
from jpvenue.journal.records import NOTE_KINDS, Batch, session_of
from jpvenue.ops.desk import Desk
from jpvenue.ops.endpoints import Endpoints
from jpvenue.resources import EXAMPLE_CONFIG
from jpvenue.server import venue
from jpvenue.server.node import Audience


def run(config: Path | None, data: Path, end_with_stdin: bool) -> None:
    if config is None and (data / CONFIGURED).exists():
        raise UsageError(
            f"{data} belongs to a venue with its own config, which the packaged example would "
            "change for good; give --config, or another --data"
        )
    path = config or EXAMPLE_CONFIG
    with one_mistake_a_line():
        file = ConfigFile(path, load_config(path, warn))
    with progress("Recovering") as bar:
        # Only to a terminal: a pipe that nobody reads would in time block the venue.
        echo = _echo_notes if sys.stderr.isatty() else None
        audience = Audience(bar, partial(_ready, config), welcome.as_standby, tell, echo)
        try:
            uvloop.run(venue.run(file, data, audience, end_with_stdin))
        except SteppedDown as reason:
            # A new process, since this one's engine is ahead of what the cluster stored.
            tell(f"No longer the primary: {reason}. Starting again as the standby.")
            os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def _ready(config: Path | None, desk: Desk, where: Endpoints) -> None:
    if config is not None:
        (desk.folder / CONFIGURED).touch()
    welcome.as_primary(config, desk, where)


def _echo_notes(batch: Batch) -> None:
    for each in batch.traffic:
        if each.kind in NOTE_KINDS and sys.stderr.isatty():  # it may have closed
            who = session_of(each.stream) or each.kind
            print(safe(f"{time_text(batch.time)} {who}: {each.data.decode()}"), file=sys.stderr)
