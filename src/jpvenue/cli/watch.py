"""`jpvenue watch`."""

import sys
from collections import Counter
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jpvenue.cli.options import DEFAULT_DATA, Data
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.nodes import safe

if TYPE_CHECKING:
    from rich.table import Table

    from jpvenue.testing import FeedBooks, ItchClient
    from jpvenue.testing.itch_book import FeedBook

_FEEDS: dict[str, Literal["pts", "start"]] = {"itch": "pts", "start_itch": "start"}


def watch(
    symbol: Annotated[str, typer.Argument(help="An instrument on pts or start.")],
    data: Data = DEFAULT_DATA,
    depth: Annotated[int, typer.Option(min=1, metavar="N", help="Prices on each side.")] = 10,
    once: Annotated[bool, typer.Option("--once", help="Print it once, as a pipe gets it.")] = False,
) -> None:
    """Show a live ladder, built from the ITCH feed. Ctrl-C ends it."""
    from rich.console import Console
    from rich.live import Live

    from jpvenue.ops.client import instrument_name

    try:
        client, books = _find(symbol, data)
        title = f"{symbol} {instrument_name(data, symbol) or ''}".strip()
        with client, suppress(KeyboardInterrupt):
            if once or not sys.stdout.isatty():
                Console().print(_ladder(title, books[symbol], depth))
                return
            with Live(_ladder(title, books[symbol], depth), auto_refresh=False) as live:
                while True:
                    if arrived := client.poll(1):
                        books.apply(arrived)
                        live.update(_ladder(title, books[symbol], depth), refresh=True)
    except (ConnectionError, TimeoutError) as error:
        raise VenueError(f"the feed ended: {error}") from None


def _find(symbol: str, data: Path) -> tuple["ItchClient", "FeedBooks"]:
    from jpvenue.ops import endpoints
    from jpvenue.testing import FeedBooks, ItchClient

    venue = endpoints.find(data)
    for port in [name for name in _FEEDS if name in venue.ports]:
        client = ItchClient(*venue.feed_login, _FEEDS[port])
        client.login(venue.host, venue.ports[port], tls=venue.tls(port))
        books = FeedBooks(client.drain())
        if symbol in books:
            return client, books
        client.close()
    raise UsageError(
        f"{symbol} is on none of this venue's feeds. Those cover what is listed on pts, given "
        "`listen.itch`, and on start, given `listen.start_itch`; otherwise use `jpvenue ctl book`"
    )


def _ladder(title: str, book: "FeedBook", depth: int) -> "Table":
    from rich import box
    from rich.table import Table
    from rich.text import Text

    prices = {
        "base": book.reference_price,
        "last": book.last_price,
        "indicative": book.indicative_price,
    }
    table = Table(
        title=Text(safe(f"{title}  {'Halted' if book.suspended else book.phase}"), "table.title"),
        caption="  ".join(f"{name} {price}" for name, price in prices.items() if price),
        box=box.SIMPLE_HEAD,
        min_width=56,
    )
    for heading, style in (("Sell", "cyan"), ("Price", "bold"), ("Buy", "red")):
        table.add_column(heading, justify="right", style=style)
    sells, buys = (_levels(book, side, depth) for side in "SB")
    for price in sorted({*sells, *buys}, key=lambda each: each or Decimal("inf"), reverse=True):
        sizes = [f"{side[price]:,}" if price in side else "" for side in (sells, buys)]
        table.add_row(sizes[0], str(price or "market"), sizes[1])
    return table


def _levels(book: "FeedBook", side: str, depth: int) -> dict[Decimal | None, int]:
    totals: Counter[Decimal | None] = Counter()
    for order in book.orders(side):
        totals[order.price] += order.quantity
    return dict(list(totals.items())[:depth])
