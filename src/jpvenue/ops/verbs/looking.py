"""Verbs that only look."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice
from operator import attrgetter, itemgetter
from typing import Annotated, Any

from jpvenue.core import reference
from jpvenue.core.book import BookSide
from jpvenue.core.events import Traded
from jpvenue.core.listing import Listing
from jpvenue.core.notices import Notice
from jpvenue.core.orders import Order
from jpvenue.core.units import japan_time, optional_price_text, price_text, time_text
from jpvenue.inputs.convert import check_known
from jpvenue.ops.desk import Desk
from jpvenue.ops.names import folded, is_called
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.parameters import Limit, Market, Offset, Symbol
from jpvenue.posttrade.amounts import accrued_interest

_MOST_SORTED = 10_000
_look = verb("Look", changes=False)
_OnlySymbol = Annotated[reference.Symbol | None, doc("Only this instrument.")]
_OnlyMarket = Annotated[reference.MarketName | None, doc("Only this market.")]


@_look
async def instrument(desk: Desk, symbol: Symbol, *, market: Market = None) -> Any:
    """Show an instrument's phase, prices and limits."""
    return await desk.read(desk.listing(symbol, market).summary)


@_look
async def instruments(
    desk: Desk,
    *,
    market: _OnlyMarket = None,
    find: Annotated[str, doc("Only those with this text in their symbol or name.")] = "",
    halted: Annotated[bool, doc("Only those that are halted.")] = False,
    offset: Offset = 0,
    limit: Annotated[reference.Count | None, doc("At most this many rows.")] = None,
) -> Any:
    """List the instruments."""
    columns = ("symbol", "market", "phase", "reference_price", "lower_limit", "upper_limit")

    def outlines() -> list[dict[str, Any]]:
        found: Iterable[Listing] = desk.listings(market)
        if halted:
            found = (each for each in found if each.is_halted)
        if words := list(map(folded, find.split())):
            found = (each for each in found if is_called(each.spec, words))
        return [each.outline() for each in islice(found, offset, limit and offset + limit)]

    rows = await desk.read(outlines)
    return [{key: row[key] for key in (*columns, "last_price", "lot")} for row in rows]


@_look
async def book(
    desk: Desk,
    symbol: Symbol,
    *,
    market: Market = None,
    depth: Annotated[reference.Count, doc("Prices on each side.")] = 20,
) -> Any:
    """Show an order book by price, best first. Market orders have no price."""
    listing = desk.listing(symbol, market)

    def levels(side: BookSide) -> list[dict[str, Any]]:
        return [
            {
                "price": None if level is side.market else price_text(level.price),
                "quantity": level.quantity,
                "orders": len(level.orders),
            }
            for level in islice(side.queues(), depth)
        ]

    return await desk.read(
        lambda: {
            "symbol": symbol,
            "market": listing.market,
            "asks": levels(listing.book.asks),
            "bids": levels(listing.book.bids),
        }
    )


@_look
async def orders(
    desk: Desk,
    *,
    session: Annotated[reference.Name | None, doc("Only this session's.")] = None,
    participant: Annotated[reference.Name | None, doc("Only this participant's.")] = None,
    symbol: _OnlySymbol = None,
    offset: Offset = 0,
    limit: Limit = 1000,
) -> Any:
    """List open orders."""
    ledger = desk.engine.ledger
    check_known("order-entry session", session, ledger.blotters)
    check_known("participant", participant, ledger.participants)

    def matching() -> Iterator[Order]:
        in_symbol = None if symbol is None else _by_session(desk, symbol)
        for name, blotter in ledger.blotters.items():
            if session in (None, name) and participant in (None, blotter.trader.participant):
                found = blotter.open.values() if in_symbol is None else in_symbol.get(name, ())
                yield from (order for order in found if symbol in (None, order.terms.symbol))

    return await desk.read(
        lambda: list(map(_order_row, islice(matching(), offset, offset + limit)))
    )


def _by_session(desk: Desk, symbol: str) -> dict[str, list[Order]] | None:
    """Its open orders, oldest first. None if they are so many that a blotter has some to hand."""
    listings = filter(None, (each.listings.get(symbol) for each in desk.engine.markets.values()))
    if len(found := [order for each in listings for order in each.orders()]) > _MOST_SORTED:
        return None
    by_session = defaultdict(list)
    for order in sorted(found, key=attrgetter("id")):
        by_session[order.session].append(order)
    return by_session


@_look
async def trades(
    desk: Desk, *, symbol: _OnlySymbol = None, market: _OnlyMarket = None, limit: Limit = 100
) -> Any:
    """List today's standing trades, latest first."""

    def latest() -> list[dict[str, Any]]:
        markets = [market] if market else list(desk.engine.markets)
        every = reversed(desk.engine.ledger.trades.values())
        in_markets = (trade for trade in every if trade.buy.market in markets)
        matching = in_markets if symbol is None else desk.tapes.latest(symbol, markets)
        return [trade_row(desk, trade) for trade in islice(matching, limit)]

    return await desk.read(latest)


@_look
async def notices(desk: Desk, *, market: _OnlyMarket = None, symbol: _OnlySymbol = None) -> Any:
    """List the advance notices: hours, closures, restrictions, limits, halts and ex-rights."""
    if symbol is not None:
        check_known("symbol", symbol, {each.symbol for each in desk.listings(market)})

    def announced() -> Iterator[dict[str, Any]]:
        for name, each in desk.engine.markets.items():
            if market in (None, name) and (symbol is None or symbol in each.listings):
                yield from (_notice_row(notice, name, None) for notice in each.notices())
                for listing in each.working():
                    if symbol in (None, listing.symbol):
                        yield from (_notice_row(n, name, listing.symbol) for n in listing.notices())

    return await desk.read(lambda: sorted(announced(), key=itemgetter("effective")))


def _notice_row(notice: Notice, market: str, symbol: str | None) -> dict[str, Any]:
    where = {"effective": str(notice.effective), "market": market, "symbol": symbol}
    return where | {"kind": notice.kind, "text": notice.text}


def trade_row(desk: Desk, trade: Traded) -> dict[str, Any]:
    listing = desk.engine.markets[trade.buy.market].listings[trade.buy.terms.symbol]
    settles = desk.engine.ledger.calendar.settlement_date(japan_time(trade.time).date())
    return {
        "match_id": trade.match_id,
        "time": time_text(trade.time),
        "market": trade.buy.market,
        "symbol": trade.buy.terms.symbol,
        "price": price_text(trade.price),
        "quantity": trade.quantity,
        "buyer": trade.buy.participant,
        "seller": trade.sell.participant,
        "accrued_interest": accrued_interest(listing.spec, trade.quantity * listing.face, settles),
    }


def _order_row(order: Order) -> dict[str, Any]:
    return {
        "order_id": order.id,
        "clordid": order.client_id,
        "session": order.session,
        "market": order.market,
        "symbol": order.terms.symbol,
        "side": order.terms.side,
        "price": optional_price_text(order.terms.price),
        "quantity": order.terms.quantity,
        "filled": order.filled,
        "open": order.leaves,
    }
