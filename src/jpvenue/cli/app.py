"""The list of commands."""

from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from jpvenue.cli import (
    auction,
    certify,
    ctl,
    data,
    decode,
    demo,
    logs,
    replay,
    report,
    scenario,
    send,
    serve,
    setup,
    watch,
)

app = typer.Typer(
    help="An unofficial FIX trading venue for Japanese markets. Try `jpvenue demo`.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"jpvenue {version('jpvenue')}")
        raise typer.Exit


@app.callback()
def _options(
    show: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


_PANELS: dict[str, tuple[Callable[..., None], ...]] = {
    "Run a venue": (demo.demo, serve.serve, setup.init, setup.check),
    "Test against it": (certify.certify, scenario.scenario, replay.replay, auction.auction),
    "Look into it": (logs.logs, decode.decode, watch.watch),
    "Stored data": (report.report, data.verify, data.backup, data.archive, data.promote),
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        app.command(rich_help_panel=_panel)(_command)
app.add_typer(ctl.app, name="ctl", rich_help_panel="Run a venue")
app.add_typer(send.app, name="send", rich_help_panel="Test against it")
