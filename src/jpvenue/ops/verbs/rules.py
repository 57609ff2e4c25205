"""Verbs that change an instrument's prices and rules."""

import re
from datetime import date
from fractions import Fraction
from typing import Annotated, Any, Literal

from jpvenue.core import commands
from jpvenue.core.units import Price
from jpvenue.errors import UsageError
from jpvenue.inputs import scalars
from jpvenue.inputs.nodes import shown
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.parameters import Market, NextDay, Off, Symbol, Withdraw, amount_or_nought

_rule = verb("Prices and rules")
_RecordDate = Annotated[
    date, doc("The record date. The ex-rights date is the business day before.")
]
_NUMBER = r"[0-9]{1,4}(?:\.[0-9]{1,4})?"


@_rule
async def base_price(
    desk: Desk,
    symbol: Symbol,
    price: Annotated[Price, doc("The new base price.")],
    *,
    market: Market = None,
    next_day: NextDay = False,
) -> Any:
    """Set the base price. Orders outside the new limits are cancelled."""
    return await desk.operate(commands.SetReferencePrice, symbol, market, price, next_day)


@_rule
async def limits(
    desk: Desk,
    symbol: Symbol,
    *,
    market: Market = None,
    up: Annotated[Price | None, doc("The width above the base price.")] = None,
    down: Annotated[Price | None, doc("The width below it.")] = None,
    reset: Annotated[bool, doc("Go back to the table.")] = False,
    next_day: NextDay = False,
) -> Any:
    """Set the width of the daily limits until reset. A side left out has the table's width.

    On START the change always starts on the next business day.
    """
    if reset == (up is not None or down is not None):
        raise UsageError("give --up, --down or both; or else --reset")
    return await desk.operate(commands.SetLimitWidths, symbol, market, down, up, next_day)


@_rule
async def margin_ban(
    desk: Desk,
    symbol: Symbol,
    ban: Annotated[commands.MarginBan, doc("Which new margin orders.")],
    *,
    market: Market = None,
    off: Off = False,
) -> Any:
    """Ban new margin positions, and cancel the open orders that the ban covers."""
    return await desk.operate(commands.SetMarginBan, symbol, market, ban, not off)


@_rule
async def short_sale(
    desk: Desk,
    symbol: Symbol,
    *,
    market: Market = None,
    off: Off = False,
    next_day: NextDay = False,
) -> Any:
    """Switch the short-sale price rule on for a day."""
    return await desk.operate(commands.SetShortSaleRule, symbol, market, not off, next_day)


@_rule
async def ex_rights(
    desk: Desk,
    symbol: Symbol,
    cause: Annotated[Literal["spin_off", "free_allotment"], doc("Why.")],
    *,
    market: Market = None,
    next_day: NextDay = False,
) -> Any:
    """Mark an exchange share as awaiting its first price after going ex-rights.

    Until then it has no special execution. That price is the day's base for the short-sale rule.
    """
    return await desk.operate(commands.GoExRights, symbol, market, cause, next_day)


@_rule
async def dividend(
    desk: Desk,
    symbol: Symbol,
    record_date: _RecordDate,
    amount: Annotated[Price | None, doc("Yen for each share, before any split that day.")] = None,
    *,
    off: Withdraw = False,
    market: Market = None,
) -> Any:
    """Declare a dividend, which lowers the base price on the ex-rights date."""
    where, paid = market or _primary_market(desk, symbol), amount_or_nought(amount, off)
    return await desk.operate(commands.DeclareDistribution, symbol, where, record_date, paid)


@_rule
async def split(
    desk: Desk,
    symbol: Symbol,
    record_date: _RecordDate,
    ratio: Annotated[str, doc("Old to new: 1:2, or just 2; 5:1 consolidates; 1:1 withdraws it.")],
    *,
    market: Market = None,
) -> Any:
    """Declare a share split, which divides the base price on the ex-rights date."""
    found = re.fullmatch(f"(?:({_NUMBER}):)?({_NUMBER})", scalars.plain(ratio))
    old, new = map(Fraction, found.groups("1") if found else "00")
    if not (old and new):
        raise UsageError(f"write a ratio as 1:2, old shares to new, not {shown(ratio)}")
    where, times = market or _primary_market(desk, symbol), new / old
    terms = record_date, times.denominator, times.numerator
    return await desk.operate(commands.DeclareSplit, symbol, where, *terms)


def _primary_market(desk: Desk, symbol: str) -> str | None:
    found = (
        each.market for each in desk.listings(None) if each.symbol == symbol and each.followers
    )
    return next(found, None)
