"""START's day, and the whole days on which a token is halted."""

from collections.abc import Sequence
from datetime import date, time

from jpvenue.core.calendar import Calendar
from jpvenue.core.commands import ScheduleHalt
from jpvenue.core.problems import Refusal
from jpvenue.core.schedule import Hours, Period, Phase
from jpvenue.core.units import MINUTE, Instant, instant

USUAL_HOURS = (Hours(time(10, 0), time(11, 30)), Hours(time(12, 0), time(15, 0)))
TAKING_ORDERS: frozenset[Phase] = frozenset(["PreOpen", "PreOpenNCP", "PreClose", "PreCloseNCP"])
NO_CANCEL: frozenset[Phase] = frozenset(["PreOpenNCP", "PreCloseNCP"])
AUCTIONS: frozenset[Phase] = frozenset(["OpeningAuction", "ClosingAuction"])

_FIRST: tuple[Phase, ...] = ("PreOpen", "PreOpenNCP", "OpeningAuction")
_LATER: tuple[Phase, ...] = ("PreClose", "PreCloseNCP", "ClosingAuction")
_NO_CANCEL_LENGTH = MINUTE  # enforcement rules, article 4
_LAST_RESUMPTION = 5 * MINUTE  # before an auction: enforcement rules, article 10(1)
_LONGEST_RECORD_DATE_HALT = 7


def periods(day: date, hours: Sequence[Hours]) -> list[Period]:
    """A day that begins in the afternoon has no first auction."""
    first_number = 2 if hours and hours[0].start >= time(12) else 1
    found = []
    for number, session in enumerate(hours, first_number):
        end = instant(day, session.end)
        starts = (instant(day, session.start), end - _NO_CANCEL_LENGTH, end)
        for start, phase in zip(starts, _FIRST if number == 1 else _LATER, strict=True):
            found.append(Period(start, phase, number, end))
        found.append(Period(end, "Closed" if session is hours[-1] else "Break"))
    return found


def real_halt_end(period: Period, wanted: Instant) -> Instant:
    """A halt that would end in the last minutes before an auction lasts through it."""
    end = period.session_end
    return end if end - _LAST_RESUMPTION < wanted < end else wanted


def halted_days(calendar: Calendar, command: ScheduleHalt) -> tuple[date, date]:
    """The first and the last: enforcement rules, article 10(1), items 3 and 4."""
    last = calendar.on_or_before(command.day)
    if command.kind == "lottery":
        return calendar.shift(last, -2), last
    if not 1 <= command.length <= _LONGEST_RECORD_DATE_HALT:
        raise Refusal(f"a record-date halt lasts 1 to {_LONGEST_RECORD_DATE_HALT} business days")
    return calendar.shift(last, 1 - command.length), last
