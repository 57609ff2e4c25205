"""`jpvenue ctl`: one command for each of the API's verbs."""

from pathlib import Path
from typing import Annotated, Any

import typer

from jpvenue.cli.help import Command, new_group
from jpvenue.cli.options import DEFAULT_DATA, Data, Json
from jpvenue.cli.output import show
from jpvenue.cli.signatures import taking
from jpvenue.ops.verb import Verb
from jpvenue.ops.verbs import VERBS

# A verb that reads the journal has a command of its own, which needs no running venue.
_LIVE = [verb for verb in VERBS.values() if not verb.reads_journal]
ctl = new_group("Operate a running venue: its clock, sessions, instruments, halts and more.")


@ctl.callback()
def _options(context: typer.Context, data: Data = DEFAULT_DATA, as_json: Json = False) -> None:
    context.obj = (data, as_json)


def _register(verb: Verb) -> None:
    @ctl.command(verb.name, cls=Command, help=verb.description, rich_help_panel=verb.topic)
    @taking(verb.parameters)
    def command(
        given: dict[str, Any],
        context: typer.Context,
        data: Annotated[
            Path | None,
            typer.Option(
                "--data", metavar="DIR", help="The data folder, unless it came before the verb."
            ),
        ] = None,
        as_json: Json = False,
    ) -> None:
        from jpvenue.ops.client import call

        show(call(data or context.obj[0], verb.name, given), as_json or context.obj[1])


for _verb in _LIVE:
    _register(_verb)
