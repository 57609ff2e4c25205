"""`jpvenue serve`."""

import os
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data
from jpvenue.cli.output import one_mistake_a_line, print_table, progress, tell, warn
from jpvenue.core.units import SECOND, time_text
from jpvenue.errors import SteppedDown, UsageError
from jpvenue.inputs.nodes import safe
from jpvenue.journal.backup import CONFIGURED
from jpvenue.resources import EXAMPLE_CONFIG

if TYPE_CHECKING:
    from jpvenue.journal.records import Batch
    from jpvenue.ops.desk import Desk
    from jpvenue.ops.endpoints import Endpoints

_MOST_LISTED = 16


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
    import uvloop

    from jpvenue.config.file import ConfigFile
    from jpvenue.config.load import load_config
    from jpvenue.server import venue
    from jpvenue.server.node import Audience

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
        audience = Audience(bar, partial(_welcome, config), _stand_by, tell, echo)
        try:
            uvloop.run(venue.run(file, data, audience, end_with_stdin))
        except SteppedDown as reason:
            # A new process, since this one's engine is ahead of what the cluster stored.
            tell(f"No longer the primary: {reason}. Starting again as the standby.")
            os.execv(sys.executable, [sys.executable, *sys.orig_argv[1:]])


def _stand_by(where: "Endpoints") -> None:
    if "http" in where.ports:
        print(
            f"Health is on {where.host}:{where.ports['http']}. The other ports open at a takeover."
        )
    print("The standby is ready", flush=True)


def _welcome(config: Path | None, desk: "Desk", where: "Endpoints") -> None:
    clock = desk.sequencer.clock
    if config is not None:
        (desk.folder / CONFIGURED).touch()
    print(
        f"Config       {config or 'the packaged example; `jpvenue init DIR` writes a copy to edit'}"
    )
    print(f"Data         {desk.folder}")
    print(f"Clock        {time_text(clock.now())} in Japan ({clock.mode})")
    if clock.lead() > SECOND:
        print(
            f"             The wall clock is {clock.lead() // SECOND} s behind; the venue's waits."
        )
    for name, port in where.ports.items():
        note = f"  TargetCompID {where.comp_id}" if name == "fix" else ""
        note += "  TLS" * (name in where.certificates)
        print(f"{name.upper().replace('_', ' '):12} {desk.config.listen.host}:{port}{note}")
    if "http" in where.ports:
        host = f"[{where.host}]" if ":" in where.host else where.host
        scheme = "https" if "http" in where.certificates else "http"
        print(f"Console      {scheme}://{host}:{where.ports['http']}/?token={desk.console_key}")
    sessions = [
        {
            "session": each.id,
            "protocol": each.protocol,
            "market": each.market if each.has_market else None,
            "participant": each.participant,
            "version": each.fix_version if each.speaks_fix else None,
            "dialect": each.dialect if each.speaks_fix else None,
            "password": desk.gateways.access.has_password(each),
        }
        for each in desk.config.sessions
    ]
    columns = (
        "symbol",
        "market",
        "phase",
        "lower_limit",
        "reference_price",
        "upper_limit",
        "lot",
        "liquidity",
    )
    listings = list(desk.listings(None))
    is_named = any(listing.spec.name for listing in listings)
    instruments = []
    for listing in listings:
        outline = listing.outline()
        named = {"name": listing.spec.name} if is_named else {}
        instruments.append({key: outline[key] for key in columns} | named)
    for rows in (sessions, instruments):
        print()
        print_table(rows[:_MOST_LISTED], "  ")
        if len(rows) > _MOST_LISTED:
            print(f"  and {len(rows) - _MOST_LISTED} more")
    print("\njpvenue is ready", flush=True)


def _echo_notes(batch: "Batch") -> None:
    for each in batch.traffic:
        if each.kind in ("session", "operator") and sys.stderr.isatty():  # it may have closed
            who = each.stream.partition(":")[2] or each.kind
            print(safe(f"{time_text(batch.time)} {who}: {each.data.decode()}"), file=sys.stderr)
