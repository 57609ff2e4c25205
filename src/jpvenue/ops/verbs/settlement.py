"""Verbs for what follows the trade: START's obligations, and margin balances."""

from collections.abc import Callable
from datetime import date
from typing import Annotated, Any

from jpvenue.core import commands, reference
from jpvenue.core.policy import ObligationStep
from jpvenue.errors import UsageError
from jpvenue.inputs import scalars
from jpvenue.inputs.convert import check_known, suggestion
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import FILE, doc, verb
from jpvenue.posttrade.history import History
from jpvenue.posttrade.margin_import import read_balances
from jpvenue.posttrade.notices import notice
from jpvenue.posttrade.obligations import Obligation

_after = verb("After the trade")
_Which = Annotated[str, doc("An obligation's id, or a trade date for all of that day's.")]
_Party = Annotated[reference.Name | None, doc("Only this clearing participant's.")]


@verb("After the trade", changes=False)
async def obligations(
    desk: Desk,
    trade_date: Annotated[date | None, doc("If left out, all that are not settled.")] = None,
    *,
    participant: _Party = None,
    overdue: Annotated[bool, doc("Only those past confirmation or settlement, or failed.")] = False,
) -> Any:
    """List START's deliveries and payments."""
    check_known("participant", participant, desk.engine.ledger.participants)
    today = desk.today

    def find(history: History) -> list[Obligation]:
        days = [trade_date] if trade_date else history.days
        return [each for day in days for each in _of_day(history, day)]

    return [
        each.row(today)
        for each in await desk.look_back(find)
        if participant in (None, *each.parties)
        and (trade_date or each.status != "settled")
        and (each.overdue(today) or not overdue)
    ]


@_after
async def confirm(desk: Desk, obligation: _Which, *, participant: _Party = None) -> Any:
    """Record a participant's confirmation; or, with none named, both sides'."""
    return await _advance(desk, obligation, participant, lambda each: each.confirm(participant))


@_after
async def settle(desk: Desk, obligation: _Which, *, participant: _Party = None) -> Any:
    """Record that a confirmed obligation has been met."""
    calendar = desk.engine.ledger.calendar
    return await _advance(
        desk, obligation, participant, lambda each: each.settle(desk.today, calendar), only_due=True
    )


@_after
async def fail(desk: Desk, obligation: _Which, *, participant: _Party = None) -> Any:
    """Record a fail, which defers the obligation to the next business day."""
    calendar = desk.engine.ledger.calendar
    return await _advance(
        desk, obligation, participant, lambda each: each.fail(desk.today, calendar), only_due=True
    )


@_after
async def import_margin(
    desk: Desk,
    file: Annotated[str, FILE, doc("CSV: date,participant,symbol,kind,buy_balance,sell_balance.")],
    *,
    file_name: Annotated[str, doc("What to call the file in an error.")] = "the file",
) -> Any:
    """Import participants' margin balances. If a row is bad, none is kept."""
    by_day = await desk.look_back(lambda history: read_balances(file, file_name, history))
    balances = tuple(balance for day in by_day.values() for balance in day)
    await desk.perform(commands.RecordMarginBalances(balances))
    return {"rows": len(balances), "dates": sorted(map(str, by_day))}


def _of_day(history: History, day: date) -> list[Obligation]:
    return list(notice(history, history.outline(day)).obligations.values())


async def _advance(
    desk: Desk,
    which: str,
    participant: str | None,
    step: Callable[[Obligation], list[ObligationStep]],
    only_due: bool = False,
) -> Any:
    check_known("participant", participant, desk.engine.ledger.participants)
    first, named, _ = which.partition(":")
    try:
        day = scalars.day(first)
    except ValueError:
        raise UsageError("give a trade date, or an id from `jpvenue ctl obligations`") from None
    found = await desk.look_back(lambda history: _of_day(history, day))
    chosen = [
        each
        for each in found
        if (each.id == which if named else each.status != "settled")
        and participant in (None, *each.parties)
    ]
    if not chosen:
        advice = suggestion(which, (each.id for each in found if each.status != "settled"))
        raise UsageError(f"no open obligation fits {which}; {advice}")
    if only_due:  # if none is, the step says why
        chosen = [each for each in chosen if each.due <= desk.today] or chosen
    steps = [(each, taken) for each in chosen for taken in step(each)]
    await desk.perform(commands.AdvanceObligations(day, tuple(taken for _, taken in steps)))
    for each, taken in steps:
        each.take(taken)
    return [each.row(desk.today) for each in chosen]
