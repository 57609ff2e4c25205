"""Verbs for the clock, the calendar and the hours."""

import datetime
from typing import Annotated, Any

from jpvenue.core import commands, reference
from jpvenue.core.schedule import Hours
from jpvenue.core.units import DAY, Instant, time_text
from jpvenue.errors import UsageError
from jpvenue.inputs import scalars
from jpvenue.inputs.nodes import shown
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb

_time = verb("Time")
_LONGEST_JUMP_DAYS = 3660


@_time
async def clock(
    desk: Desk,
    time: Annotated[
        datetime.datetime | datetime.time | None, doc("11:30, 11:29:59 or 2026-12-22T10:00:00.")
    ] = None,
) -> Any:
    """Show the clock, or move it forward. Returns once all that was due has happened."""
    sequencer = desk.sequencer
    if time is not None:
        target = desk.instant_of(time)
        if target > sequencer.now + _LONGEST_JUMP_DAYS * DAY:
            raise UsageError("the clock cannot come back, so one jump is ten years at most")
        await sequencer.call(lambda: sequencer.clock.jump(target))
    now = await desk.record_time()
    return await desk.read(lambda: _status(desk, now))


@verb("Time", changes=False)
async def status(desk: Desk) -> Any:
    """Show the time and each market's phase, storing nothing."""
    return await desk.read(lambda: _status(desk, desk.sequencer.now))


@_time
async def day(
    desk: Desk,
    date: Annotated[datetime.date, doc("Today or later.")],
    *,
    open: Annotated[bool, doc("Make it a trading day.")] = False,
    closed: Annotated[bool, doc("Close the venue that day.")] = False,
) -> Any:
    """Add a trading day, or a closure."""
    if open == closed:
        raise UsageError("give either --open or --closed")
    await desk.perform(commands.SetDay(date, open))
    return {"date": date.isoformat(), "open": open}


@_time
async def hours(
    desk: Desk,
    market: Annotated[reference.MarketName, doc("The market.")],
    sessions: Annotated[tuple[str, ...], doc("All the day's sessions, each as 10:00-11:30.")] = (),
    *,
    date: Annotated[datetime.date | None, doc("The day; today if left out.")] = None,
    suspend: Annotated[bool, doc("Hold no session that day.")] = False,
    reset: Annotated[bool, doc("Go back to the usual hours.")] = False,
) -> Any:
    """Show a market's sessions for a day, or change, add or suspend them."""
    chosen, when = desk.engine.markets[desk.market(market)], date or desk.today
    if bool(sessions) + suspend + reset > 1:
        raise UsageError("give sessions, --suspend or --reset, but only one of them")
    if sessions or suspend or reset:
        wanted = None if reset else tuple(map(_session_hours, sessions))
        await desk.perform(commands.SetHours(market, when, wanted))
    held = await desk.read(lambda: [str(each) for each in chosen.hours(when)])
    return {"market": market, "date": when.isoformat(), "sessions": held}


def _session_hours(text: str) -> Hours:
    start, _, end = scalars.plain(text).partition("-")
    try:
        return Hours(scalars.clock_time(start), scalars.clock_time(end))
    except ValueError:
        raise UsageError(f"write a session as 10:00-11:30, not {shown(text)}") from None


def _status(desk: Desk, now: Instant) -> dict[str, Any]:
    return {
        "time": time_text(now),
        "mode": desk.sequencer.clock.mode,
        "trading_day": desk.sequencer.day.isoformat(),
        "markets": [_phase(desk, name) for name in desk.engine.markets],
    } | ({"faults": faults} if (faults := desk.faults()) else {})


def _phase(desk: Desk, name: str) -> dict[str, Any]:
    market = desk.engine.markets[name]
    status = market.status()
    change = next((each for each in market.state.upcoming if each.phase != status.phase), None)
    return {
        "market": name,
        "phase": "Halted" if status.halted else status.phase,
        "instruments": len(market.listings),
        "next_phase": change and change.phase,
        "next_change": change and time_text(change.start),
    }
