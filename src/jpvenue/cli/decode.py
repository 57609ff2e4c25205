"""`jpvenue decode`."""

import json
import re
import sys
from typing import Annotated

import typer

from jpvenue.cli.message_views import View, print_message
from jpvenue.cli.options import JsonLines
from jpvenue.cli.output import warn
from jpvenue.errors import UsageError
from jpvenue.logs.entries import content_json
from jpvenue.logs.foreign.sources import NO_MESSAGE, is_text, lines_of, name_of
from jpvenue.logs.messages import Content


def decode(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[FILE|TEXT]...",
            help="A log file, or messages in quotes. Standard input if left out.",
            show_default=False,
        ),
    ] = None,
    view: Annotated[
        View,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="`full` names every field, `line` gives a summary, and `raw` the tags and values.",
        ),
    ] = "full",
    as_json: JsonLines = False,
) -> None:
    """Decode FIX messages in pasted text or any log file, and check their lengths and checksums."""
    sources = sources or ["-"]
    if all(is_text(each) and re.fullmatch(r"\d+=[^=]*", each) for each in sources):
        sources = [" ".join(sources)]  # the shell has split a message at its spaces
    if not sum(_decode(source, view, as_json) for source in sources):
        raise UsageError(NO_MESSAGE)


def _route(content: Content) -> str:
    """Its sender, target and sequence number, which the other views show as fields."""
    header = {field.tag: field.value for field in reversed(content.fields)}
    parties = f"{header['49']}->{header['56']}" if header.keys() >= {"49", "56"} else ""
    return f"{parties} #{header['34']}".strip() if "34" in header else parties


def _decode(source: str, view: View, as_json: bool) -> int:
    """Returns how many messages it printed."""
    from jpvenue.logs.foreign.reader import Unread, listed, messages_in

    count, unread = 0, set()
    for found in messages_in(lines_of(source)):
        if isinstance(found, Unread):
            unread.add(found.line)
            continue
        count += 1
        if as_json:
            about = {"line": found.line, "prefix": found.prefix, "problems": found.problems}
            print(json.dumps(about | content_json(found.content)))
        else:
            route = _route(found.content) if view == "line" else ""
            head = " ".join(filter(None, (f"line {found.line}:", found.prefix, route)))
            print_message(head, found.content, view, found.problems)
    if unread:
        lines = "1 line looks" if len(unread) == 1 else f"{len(unread):,} lines look"
        where = listed(sorted(unread))
        warning = f"{name_of(source)}: {lines} like FIX but could not be decoded: {where}"
        sys.stdout.flush()
        warn(warning)
    return count
