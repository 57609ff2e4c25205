"""Verbs that stop trading, or undo it."""

from datetime import datetime, time
from typing import Annotated, Any, Literal

from jpvenue.core import commands, reference
from jpvenue.core.events import TradeBusted
from jpvenue.errors import UsageError
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.looking import trade_row
from jpvenue.ops.verbs.parameters import Market
from jpvenue.posttrade.earlier_trades import unsettled_trade

_intervene = verb("Intervene")
_SymbolOrAll = Annotated[reference.Symbol | None, doc("The instrument.")]
_All = Annotated[bool, doc("Every instrument, or every one in --market.")]


@_intervene
async def halt(
    desk: Desk,
    symbol: _SymbolOrAll = None,
    *,
    market: Market = None,
    until: Annotated[datetime | time | None, doc("When it ends by itself.")] = None,
    all_day: Annotated[bool, doc("For the rest of the day.")] = False,
    disclosure: Annotated[bool, doc("START: until `confirm-disclosure`, plus 15 minutes.")] = False,
    all: _All = False,
) -> Any:
    """Halt trading until `resume`, a time, or the end of the day."""
    if (until is not None) + all_day + disclosure > 1:
        raise UsageError("give only one of --until, --all-day and --disclosure")
    kind: commands.HaltKind = "all_day" if all_day else "disclosure" if disclosure else "timed"
    end = None if until is None else desk.instant_of(until)
    for name in _markets(desk, symbol, market, all):
        await desk.perform(commands.Halt(name, symbol, kind, end))
    return await _outcome(desk, symbol, market)


@_intervene
async def resume(
    desk: Desk, symbol: _SymbolOrAll = None, *, market: Market = None, all: _All = False
) -> Any:
    """End a halt."""
    for name in _markets(desk, symbol, market, all):
        await desk.perform(commands.Resume(name, symbol))
    return await _outcome(desk, symbol, market)


@_intervene
async def resume_feed(
    desk: Desk, feed: Annotated[Literal["itch", "start_itch", "market_data"], doc("The feed.")]
) -> Any:
    """Start a feed that a fault has halted. An ITCH feed that has missed messages waits a day."""

    def lift() -> dict[str, str]:
        found = desk.gateways.feeds.get(feed)
        if found is None or found.halt.reason is None:
            raise UsageError(f"the feed {feed} is not halted")
        found.lift_halt()
        return {"feed": feed, "state": found.halt.reason or "running"}

    return await desk.read(lift)


@_intervene
async def bust(
    desk: Desk,
    match_id: Annotated[reference.Count, doc("Tag 880, or from `trades`.")],
    *,
    at_fault: Annotated[reference.Name | None, doc("Who pays the bust fee; else both.")] = None,
) -> Any:
    """Cancel a trade that has yet to settle, as if it had never happened."""
    ledger, earlier = desk.engine.ledger, None
    if match_id not in ledger.trades:
        terms = (match_id, desk.today, ledger.calendar)
        earlier = await desk.look_back(lambda history: unsettled_trade(history, *terms))
    events = await desk.perform(commands.BustTrade(match_id, at_fault, earlier))
    return next(trade_row(e.trade) for e in events if isinstance(e, TradeBusted)) | {"busted": True}


@_intervene
async def cancel(
    desk: Desk,
    *,
    order: Annotated[reference.Count | None, doc("An OrderID (tag 37).")] = None,
    session: Annotated[reference.Name | None, doc("All of this session's orders.")] = None,
    participant: Annotated[reference.Name | None, doc("All of this participant's.")] = None,
) -> Any:
    """Cancel open orders."""
    if order is None and session is None and participant is None:
        raise UsageError("give --order, --session or --participant")
    command = commands.CancelOrders("operator", session, participant, order)

    def count_and_cancel() -> int:
        count = len(desk.engine.control.orders_named_by(command))
        desk.carry_out(command)
        return count

    count = await desk.read(count_and_cancel)
    return await desk.read(lambda: {"canceled": count})


def _markets(desk: Desk, symbol: str | None, market: str | None, everything: bool) -> list[str]:
    if (symbol is None) != everything:
        raise UsageError("give either a symbol or --all")
    if symbol is not None:
        return [desk.listing(symbol, market).market]
    return [desk.market(market)] if market else list(desk.engine.markets)


async def _outcome(desk: Desk, symbol: str | None, market: str | None) -> Any:
    if symbol is not None:
        return await desk.read(desk.listing(symbol, market).summary)
    halted = await desk.read(lambda: sum(each.is_halted for each in desk.listings(market)))
    return {"halted_instruments": halted}
