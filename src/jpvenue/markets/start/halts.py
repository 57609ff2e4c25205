"""A token's halts: business rules, article 18, and enforcement rules, article 10."""

from collections.abc import Iterator
from typing import Any

from jpvenue.core import commands
from jpvenue.core.commands import HaltCause, ListingCommand
from jpvenue.core.events import DisclosureHalted
from jpvenue.core.ledger import Work
from jpvenue.core.listing_state import ActiveHalt
from jpvenue.core.notices import Notice
from jpvenue.core.problems import Refusal
from jpvenue.core.units import MINUTE, Instant, japan_time
from jpvenue.markets.start import timetable
from jpvenue.markets.start.token import Token

_DISCLOSURE_WAIT = 15 * MINUTE  # enforcement rules, article 10(1), item 2


class HaltableToken(Token):
    halt_kinds = ("timed", "all_day", "disclosure")

    def halts(self) -> list[ActiveHalt]:
        todays = filter(self._covers_today, self.state.halted_days)
        return [*(ActiveHalt("scheduled", each.kind) for each in todays), *super().halts()]

    def lift(self, cause: HaltCause) -> None:
        state = self.state
        if cause == "scheduled":
            state.halted_days = [each for each in state.halted_days if not self._covers_today(each)]
        super().lift(cause)

    def cancels_orders(self, halt: ActiveHalt) -> bool:
        return halt.kind not in ("timed", "disclosure")

    def resumes_at(self, wanted: Instant) -> Instant:
        return timetable.real_halt_end(self.state.period, wanted)

    def follow_calendar(self) -> Work:
        """It may have moved today's settlement across a bond's issue date or maturity."""
        may_trade = not self.why_not_today()
        if may_trade != self.trades_today:
            yield from self.refresh()
        yield from self.follow_halts()
        self.review()

    def _covers_today(self, scheduled: commands.ScheduleHalt) -> bool:
        first, last = timetable.halted_days(self.ledger.calendar, scheduled)
        return first <= self.ledger.day <= last

    def carry_over(self) -> None:
        super().carry_over()
        state = self.state
        state.halted_days = [each for each in state.halted_days if each.day >= self.ledger.day]

    def operate(self, command: ListingCommand) -> Work:
        state, ledger = self.state, self.ledger
        match command:
            case commands.ScheduleHalt():
                if timetable.halted_days(ledger.calendar, command)[1] < ledger.day:
                    raise Refusal(f"{command.day} has passed")
                state.halted_days = [*dict.fromkeys([*state.halted_days, command])]
                yield from self.follow_halts()
            case commands.Halt(kind="disclosure"):
                if ActiveHalt("disclosure", "disclosure") not in state.halts:
                    ledger.events.append(DisclosureHalted(ledger.now, self.market, self.symbol))
                yield from self.obey(command)
            case commands.ConfirmDisclosure():
                if all(halt.cause != "disclosure" for halt in state.halts):
                    raise Refusal(f"{self.symbol} is not in a disclosure halt")
                self.impose("disclosure", "disclosure", ledger.now + _DISCLOSURE_WAIT)
                yield from self.follow_halts()
            case _:
                yield from super().operate(command)

    def notices(self) -> Iterator[Notice]:
        yield from super().notices()
        for each in self.state.halted_days:
            first, last = timetable.halted_days(self.ledger.calendar, each)
            if last >= japan_time(self.ledger.now).date():
                yield Notice(first, "halt", f"{each.kind.replace('_', ' ')} halt through {last}")

    def details(self) -> dict[str, Any]:
        calendar = self.ledger.calendar
        spans = (timetable.halted_days(calendar, each) for each in self.state.halted_days)
        return super().details() | {"halted_days": [f"{first}/{last}" for first, last in spans]}
