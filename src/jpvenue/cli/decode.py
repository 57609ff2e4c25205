"""`jpvenue decode`."""

import json
from typing import Annotated

import typer

from jpvenue.cli.message_views import View, print_message
from jpvenue.cli.options import JsonLines
from jpvenue.errors import UsageError
from jpvenue.logs.entries import content_json
from jpvenue.logs.foreign import messages_in
from jpvenue.logs.sources import NO_MESSAGE, lines_of


def decode(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE|TEXT]...", help="Standard input if left out.", show_default=False
        ),
    ] = None,
    view: Annotated[View, typer.Option("--format")] = "full",
    as_json: JsonLines = False,
) -> None:
    """Decode FIX messages in pasted text or any log file, and check their lengths and checksums."""
    count = 0
    for source in sources or ["-"]:
        for number, line in enumerate(lines_of(source), 1):
            for prefix, content, problems in messages_in(line):
                count += 1
                if as_json:
                    about = {"line": number, "prefix": prefix, "problems": problems}
                    print(json.dumps(about | content_json(content)))
                else:
                    print_message(f"line {number}: {prefix}".strip(), content, view, problems)
    if not count:
        raise UsageError(NO_MESSAGE)
