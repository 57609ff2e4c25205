"""Verbs for START's security tokens."""

from datetime import date
from typing import Annotated, Any, Literal

from jpvenue.core import commands, reference
from jpvenue.core.events import CorrectionBooked
from jpvenue.core.units import Price
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.parameters import Market, Off, Symbol, Withdraw, amount_or_nought

_token = verb("Security tokens")


@_token
async def confirm_disclosure(desk: Desk, symbol: Symbol, *, market: Market = None) -> Any:
    """Confirm the announcement. The disclosure halt ends 15 minutes later."""
    return await desk.operate(commands.ConfirmDisclosure, symbol, market)


@_token
async def record_date_halt(
    desk: Desk,
    symbol: Symbol,
    record_date: Annotated[date, doc("The day on which holders are identified.")],
    *,
    days: Annotated[reference.Count, doc("Business days, up to 7.")] = 1,
    market: Market = None,
) -> Any:
    """Schedule a halt of whole days that ends on a record date."""
    return await desk.operate(
        commands.ScheduleHalt, symbol, market, "record_date", record_date, days
    )


@_token
async def lottery_halt(
    desk: Desk,
    symbol: Symbol,
    announcement_date: Annotated[date, doc("The day on which the drawn numbers are announced.")],
    *,
    market: Market = None,
) -> Any:
    """Schedule the halt before a bond's redemption lottery."""
    return await desk.operate(commands.ScheduleHalt, symbol, market, "lottery", announcement_date)


@_token
async def restrict(
    desk: Desk,
    symbol: Symbol,
    restriction: Annotated[commands.Restriction, doc("What to bar.")],
    *,
    off: Off = False,
    now: Annotated[bool, doc("At once, not from the next business day.")] = False,
    market: Market = None,
) -> Any:
    """Bar a kind of order."""
    return await desk.operate(commands.Restrict, symbol, market, restriction, not off, not now)


@_token
async def flag(
    desk: Desk,
    symbol: Symbol,
    flag: Annotated[commands.Flag, doc("The flag.")],
    *,
    off: Off = False,
    market: Market = None,
) -> Any:
    """Flag a token for attention or termination."""
    return await desk.operate(commands.SetFlag, symbol, market, flag, not off)


@_token
async def delist(
    desk: Desk,
    symbol: Symbol,
    last_day: Annotated[date, doc("Its last trading date.")],
    *,
    market: Market = None,
) -> Any:
    """Set a token's last trading date, and flag it for termination."""
    return await desk.operate(commands.Delist, symbol, market, last_day)


@_token
async def distribution(
    desk: Desk,
    symbol: Symbol,
    record_date: Annotated[date, doc("The record date.")],
    amount: Annotated[Price | None, doc("Yen for each token.")] = None,
    *,
    off: Withdraw = False,
    market: Market = None,
) -> Any:
    """Declare a distribution, which lowers the base price on the ex-rights date."""
    paid = amount_or_nought(amount, off)
    return await desk.operate(commands.DeclareDistribution, symbol, market, record_date, paid)


@_token
async def correction(
    desk: Desk,
    symbol: Symbol,
    participant: Annotated[reference.Name, doc("Who trades with its own customer.")],
    side: Annotated[Literal["buy", "sell"], doc("The customer's side.")],
    quantity: Annotated[reference.Count, doc("Tokens.")],
    price: Annotated[Price, doc("The approved price.")],
    *,
    market: Market = None,
) -> Any:
    """Book an error-correction trade. It sets no price, and settles inside the participant."""
    where = desk.listing(symbol, market).market
    command = commands.BookCorrection(where, symbol, participant, side, price, quantity)
    events = await desk.perform(command)
    return {"match_id": next(e.match_id for e in events if isinstance(e, CorrectionBooked))}
