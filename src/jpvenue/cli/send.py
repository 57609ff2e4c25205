"""`jpvenue send`: one request from the shell."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jpvenue.cli.help import Command, new_group
from jpvenue.cli.message_views import View, print_message
from jpvenue.cli.options import DEFAULT_DATA, Data, JsonLines
from jpvenue.cli.output import warn
from jpvenue.errors import UsageError, VenueError
from jpvenue.logs.entries import content_json
from jpvenue.logs.fix_content import FixContent

if TYPE_CHECKING:
    from jpvenue.testing import FixClient, FixMessage

send = new_group(
    "Send one FIX order, cancel or replace, and decode the replies. Status 1 if rejected."
)
_Session = Annotated[str, typer.Argument(help="A FIX session that is not logged on.")]
_Previous = Annotated[str, typer.Argument(metavar="CLORDID", help="Any ClOrdID of the order.")]
_Id = Annotated[
    str | None,
    typer.Option("--id", metavar="CLORDID", help="The new ClOrdID; made up if left out."),
]
_Tags = Annotated[
    list[str] | None,
    typer.Option("--tag", metavar="TAG=VALUE", help="Any other field, such as 59=3."),
]
_View = Annotated[
    View,
    typer.Option(
        "--format", metavar="FORMAT", help="Show each reply as a `line`, `raw`, or in `full`."
    ),
]
_Ask = Callable[["FixClient", dict[int, object]], "FixMessage"]


@send.command(cls=Command)
def order(
    session: _Session,
    side: Annotated[
        Literal["buy", "sell", "short", "short_exempt"],
        typer.Argument(help="One of buy, sell, short, short_exempt."),
    ],
    quantity: Annotated[int, typer.Argument(help="In shares or tokens.")],
    symbol: Annotated[str, typer.Argument(help="The instrument.")],
    price: Annotated[
        str | None, typer.Argument(help="The limit price. If left out, a market order.")
    ] = None,
    name: _Id = None,
    tags: _Tags = None,
    data: Data = DEFAULT_DATA,
    view: _View = "line",
    as_json: JsonLines = False,
) -> None:
    """Enter an order. A session's password comes from JPVENUE_PASSWORD."""

    def ask(client: "FixClient", extra: dict[int, object]) -> "FixMessage":
        return client.order(symbol, side, quantity, price, extra)

    _exchange(data, session, ask, _parsed(name, tags), view, as_json)


@send.command(cls=Command)
def cancel(
    session: _Session,
    previous: _Previous,
    name: _Id = None,
    tags: _Tags = None,
    data: Data = DEFAULT_DATA,
    view: _View = "line",
    as_json: JsonLines = False,
) -> None:
    """Cancel an order."""

    def ask(client: "FixClient", extra: dict[int, object]) -> "FixMessage":
        return client.cancel(client.status(previous), extra)

    _exchange(data, session, ask, _parsed(name, tags), view, as_json)


@send.command(cls=Command)
def replace(
    session: _Session,
    previous: _Previous,
    quantity: Annotated[int | None, typer.Option(help="The new total.")] = None,
    price: Annotated[str | None, typer.Option(help="The new price.")] = None,
    name: _Id = None,
    tags: _Tags = None,
    data: Data = DEFAULT_DATA,
    view: _View = "line",
    as_json: JsonLines = False,
) -> None:
    """Amend an order."""
    if quantity is None and price is None and not tags:
        raise UsageError("give --quantity or --price")

    def ask(client: "FixClient", extra: dict[int, object]) -> "FixMessage":
        return client.replace(client.status(previous), quantity=quantity, price=price, tags=extra)

    _exchange(data, session, ask, _parsed(name, tags), view, as_json)


def _parsed(name: str | None, tags: list[str] | None) -> dict[int, object]:
    parsed: dict[int, object] = {11: name} if name else {}
    for text in tags or ():
        tag, _, value = text.partition("=")
        if not (tag.isascii() and tag.isdigit() and value):
            raise UsageError(f"write --tag as NUMBER=VALUE, such as 59=3, not {text}")
        parsed[int(tag)] = value
    return parsed


def _exchange(
    data: Path, session: str, ask: _Ask, extra: dict[int, object], view: View, as_json: bool
) -> None:
    from jpvenue.ops.client import instrument_name
    from jpvenue.scenario.borrow import borrow_session

    try:
        with borrow_session(data, session, warn=warn) as client:
            replies = [ask(client, extra), *client.drain()]
            client.logout()
    except (OSError, ValueError) as error:
        raise VenueError(f"{session}: {error}") from None
    contents = [FixContent(reply.encode()) for reply in replies]
    name = None if as_json or view == "raw" else instrument_name(data, contents[0].symbol)
    for content in contents:
        if as_json:
            print(json.dumps(content_json(content)))
        else:
            print_message("", content, view, tail=f"({name})" if name else "")
    raise typer.Exit(int(contents[0].is_rejection))
