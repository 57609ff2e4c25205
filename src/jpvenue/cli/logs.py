"""`jpvenue logs`."""

import json
import re
import sys
import time
from contextlib import suppress
from typing import Annotated, Any, Literal

import typer

from jpvenue.cli.message_views import View, print_message
from jpvenue.cli.options import DEFAULT_DATA, Data, JsonLines
from jpvenue.cli.signatures import taking
from jpvenue.inputs.convert import convert, suggestion
from jpvenue.inputs.nodes import safe
from jpvenue.journal.reader import JournalReader
from jpvenue.logs.entries import Entry
from jpvenue.logs.filters import is_fix_message
from jpvenue.logs.query import Query
from jpvenue.logs.search import Search
from jpvenue.ops.verb import parameters_of
from jpvenue.protocols.fix.masking import masked
from jpvenue.protocols.fix.timestamps import timestamp

_CONTROL = re.compile(rb"[\x00\x02-\x1f\x7f]")
_FOLLOW_SECONDS = 0.1


@taking(parameters_of(Query))
def logs(
    given: dict[str, Any],
    data: Data = DEFAULT_DATA,
    view: Annotated[
        Literal["line", "raw", "full", "quickfix"],
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="A `line` for each message, its `raw` text, each field in `full`, "
            "or FIX messages as `quickfix` logs them.",
        ),
    ] = "line",
    follow: Annotated[bool, typer.Option("--follow", "-f", help="Wait for more.")] = False,
    as_json: JsonLines = False,
) -> None:
    """Search every message, session event and operator's action. The venue need not be running."""
    query, is_empty, timeline = convert(given, Query), True, None
    is_export = view == "quickfix" and not as_json
    with JournalReader(data) as reader, suppress(KeyboardInterrupt):
        search = Search(reader, query, *[is_fix_message] if is_export else [])
        while True:
            for entry in search.entries():
                if as_json:
                    print(json.dumps(entry.as_json()))
                elif view == "quickfix":
                    _export(entry)
                else:
                    if timeline != (timeline := entry.timeline) and view != "raw":
                        print(("" if is_empty else "\n") + safe(str(timeline)))
                    _print(entry, view)
                is_empty = False
            if not follow:
                break
            sys.stdout.flush()
            time.sleep(_FOLLOW_SECONDS)
        if is_empty:
            _remark(f"Nothing matches.{_advice(query, reader.sessions())}")
        if (is_empty or query.since) and (left_out := search.scope.left_out()):
            _remark(left_out)


def _print(entry: Entry, view: View) -> None:
    """The raw view adds nothing to a message, unless it has yet to leave."""
    if view == "raw" and entry.delivery in (None, "delivered"):
        print_message(entry.origin, entry.content, view)
    else:
        name = entry.instrument_name
        print_message(entry.head, entry.content, view, tail=f"({name})" if name else "")


def _export(entry: Entry) -> None:
    message = _CONTROL.sub(lambda found: b"\\x%02x" % found[0][0], masked(entry.data))
    sys.stdout.buffer.write(b"%b : %b\n" % (timestamp(entry.stamp.wall).encode(), message))


def _advice(query: Query, sessions: list[str]) -> str:
    if query.session is None or query.session in sessions:
        return ""
    return f" There is no such session; {suggestion(query.session, sessions)}"


def _remark(text: str) -> None:
    print(safe(text), file=sys.stderr)
