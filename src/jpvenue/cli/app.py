"""The list of commands."""

from importlib import import_module
from typing import Annotated

import typer

from jpvenue.cli.help import Command, new_group
from jpvenue.resources import installed_version

# By topic, each command's module.
_COMMANDS = {
    "Run a venue": {
        "demo": "demo",
        "serve": "serve",
        "init": "setup",
        "check": "setup",
        "ctl": "ctl",
    },
    "Test against it": {
        name: name for name in ("certify", "scenario", "replay", "auction", "send")
    },
    "Look into it": {name: name for name in ("logs", "decode", "watch")},
    "Stored data": {"report": "report"}
    | dict.fromkeys(("verify", "backup", "archive", "promote"), "data"),
}


def new_app(wanted: str = "") -> typer.Typer:
    """If a command has that name, it is the only one loaded, which halves a short run."""
    app = new_group("An unofficial FIX trading venue for Japanese markets.")
    app.callback()(_options)
    listed = [(topic, *each) for topic, some in _COMMANDS.items() for each in some.items()]
    for topic, name, module in [each for each in listed if each[1] == wanted] or listed:
        command = getattr(import_module(f"jpvenue.cli.{module}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name, rich_help_panel=topic)
        else:
            app.command(cls=Command, rich_help_panel=topic)(command)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"jpvenue {installed_version()}")
        raise typer.Exit


def _options(
    show: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass
