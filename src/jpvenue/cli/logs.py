"""`jpvenue logs`."""

import json
import re
import sys
import time
from contextlib import suppress
from typing import Annotated, Any, Literal

import typer

from jpvenue.cli.message_views import print_message
from jpvenue.cli.options import DEFAULT_DATA, Data, JsonLines
from jpvenue.cli.signatures import taking
from jpvenue.inputs.convert import convert, suggestion
from jpvenue.inputs.nodes import safe
from jpvenue.journal.reader import JournalReader
from jpvenue.logs.entries import Entry
from jpvenue.logs.search import Query, Search
from jpvenue.ops.verb import parameters_of
from jpvenue.protocols.fix.codec import masked
from jpvenue.protocols.fix.timestamps import timestamp

_CONTROL = re.compile(rb"[\x00\x02-\x1f\x7f]")
_FOLLOW_SECONDS = 0.1


@taking(parameters_of(Query))
def logs(
    given: dict[str, Any],
    data: Data = DEFAULT_DATA,
    view: Annotated[
        Literal["line", "raw", "full", "quickfix"],
        typer.Option("--format", help="`quickfix` exports FIX messages as QuickFIX logs them."),
    ] = "line",
    follow: Annotated[bool, typer.Option("--follow", "-f", help="Wait for more.")] = False,
    as_json: JsonLines = False,
) -> None:
    """Search every message, session event and operator's action. The venue need not be running."""
    query, count = convert(given, Query), 0
    with JournalReader(data) as reader, suppress(KeyboardInterrupt):
        search = Search(reader, query)
        while True:
            for entry in search.entries():
                count += 1
                if as_json:
                    print(json.dumps(entry.as_json()))
                elif view == "quickfix":
                    _export(entry)
                else:
                    print_message(entry.head, entry.content, view)
            if not follow:
                break
            sys.stdout.flush()
            time.sleep(_FOLLOW_SECONDS)
        if not count and not follow:
            known = reader.sessions() if query.session else []
            unknown = query.session and query.session not in known
            advice = f" There is no such session; {suggestion(str(query.session), known)}"
            print(safe(f"Nothing matches.{advice if unknown else ''}"), file=sys.stderr)


def _export(entry: Entry) -> None:
    if entry.protocol == "fix" and entry.kind in ("in", "out"):
        message = _CONTROL.sub(lambda found: b"\\x%02x" % found[0][0], masked(entry.content.data))
        sys.stdout.buffer.write(b"%b : %b\n" % (timestamp(entry.stamp.wall).encode(), message))
