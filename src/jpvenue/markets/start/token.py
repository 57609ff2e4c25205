"""A token's life on START apart from its orders: limits, halts, restrictions, and tomorrow."""

from collections.abc import Sequence
from datetime import date
from typing import Any, ClassVar

from msgspec import structs

from jpvenue.core import commands
from jpvenue.core.checks import check_lot_and_tick
from jpvenue.core.commands import Deferrable, HaltKind, ListingCommand
from jpvenue.core.events import CorrectionBooked, InstrumentDescribed
from jpvenue.core.ledger import Work
from jpvenue.core.listing import Listing
from jpvenue.core.listing_state import toggled
from jpvenue.core.problems import Refusal, Rejection
from jpvenue.core.reference import Instrument
from jpvenue.core.schedule import Hours, Period
from jpvenue.core.tables import Bands, Ticks
from jpvenue.core.units import MINUTE, YEN, Instant, Price, price_text
from jpvenue.markets import rule_tables
from jpvenue.markets.start import reference_price, timetable
from jpvenue.markets.start.state import TokenState

TICKS = rule_tables.load(Ticks, "tokens", "ticks")
LIMIT_WIDTHS = rule_tables.load(Bands, "tokens", "limits")
_MOST_WIDENING = 3  # enforcement rules, article 12(2)
_DISCLOSURE_WAIT = 15 * MINUTE  # enforcement rules, article 10(1), item 2
_HIGHEST_PRICE = 20_000_000 * YEN  # with its limits, this fits the feed's four bytes
_USUAL_FACE = 100_000
_BOND_KEYS = ("face", "coupon_percent", "coupon_dates", "issue_date", "maturity", "issue_price")


def kind_of(spec: Instrument) -> str:
    return spec.kind or "real_estate"


class Token(Listing):
    market = "start"
    usual_hours = timetable.USUAL_HOURS
    bilateral = True
    halt_kinds = ("timed", "all_day", "disclosure")
    own_keys = (
        *("kind", "platform", "attention", "termination", "first_trading_date"),
        *("last_trading_date", "new_listing", "offer_price", "nav", "published_price"),
        *(*_BOND_KEYS, "days_in_year"),
    )
    state: TokenState
    state_type: ClassVar[type[TokenState]] = TokenState

    @classmethod
    def timetable(cls, day: date, hours: Sequence[Hours]) -> list[Period]:
        return timetable.periods(day, hours)

    @classmethod
    def first_state(cls, spec: Instrument, today: date) -> TokenState:
        if spec.kind != "bond" and (keys := [key for key in _BOND_KEYS if getattr(spec, key)]):
            raise Refusal(f"{keys[0]} is for a bond; give {spec.symbol} `kind: bond`")
        if spec.coupon_percent and not (spec.coupon_dates and spec.issue_date):
            raise Refusal(
                f"{spec.symbol} pays a coupon, so it needs coupon_dates and an issue_date"
            )
        reference = reference_price.first_reference(spec, TICKS[kind_of(spec)], today)
        if reference > _HIGHEST_PRICE:
            raise Refusal(f"a token's price may be {price_text(_HIGHEST_PRICE)} at most")
        flags: list[commands.Flag] = []
        flags = toggled(
            toggled(flags, "attention", spec.attention), "termination", spec.termination
        )
        return TokenState(
            spec=spec,
            reference=reference,
            flags=flags,
            last_trading_date=spec.last_trading_date,
            awaiting_first_trade=spec.new_listing or spec.reference_price is None,
        )

    def tick_table(self) -> Ticks:
        return TICKS[kind_of(self.spec)]

    def derive(self) -> None:
        spec, state = self.spec, self.state
        self.ticks = self.tick_table()
        self.lot = spec.lot or 1
        self.face = (spec.face or _USUAL_FACE) if spec.kind == "bond" else 100
        usual = self._usual_width()
        down, up = (
            min(w or usual, _MOST_WIDENING * usual) for w in (state.width_down, state.width_up)
        )
        self.lower_limit = self.ticks.ceil(state.reference - down)
        self.upper_limit = self.ticks.floor(state.reference + up)
        first, last = spec.first_trading_date or date.min, state.last_trading_date or date.max
        self.trades_today = first <= self.ledger.day <= last

    def _usual_width(self) -> Price:
        return LIMIT_WIDTHS[kind_of(self.spec)].at(self.state.reference)

    def check_widths(self, command: commands.SetLimitWidths) -> None:
        widest = _MOST_WIDENING * self._usual_width()
        if max(command.down or 0, command.up or 0) > widest:
            raise Refusal(f"a limit may be widened to {price_text(widest)} at most: three times")

    # From one day to the next

    def next_reference(self) -> Price:
        state = self.state
        return state.last_price or state.book_reference or state.reference

    def carry_over(self) -> None:
        state, ledger = self.state, self.ledger
        state.reference, state.book_reference = self.next_reference(), None
        state.last_auction = 0
        for record_date, amount in list(state.distributions):
            if reference_price.ex_rights_date(ledger.calendar, record_date) <= ledger.day:
                state.distributions.remove((record_date, amount))
                state.reference = self.ticks.nearest(state.reference - amount)
        if state.awaiting_first_trade and state.last_price is not None:
            self._lift_first_price_measures()
        state.halted_days = [each for each in state.halted_days if each.day >= ledger.day]
        if state.halt in (None, "record_date", "lottery"):
            state.halt = self._scheduled_halt()

    def _lift_first_price_measures(self) -> None:
        """Business rules, article 25(2)."""
        state = self.state
        state.restrictions = [each for each in state.restrictions if each not in state.lapsing]
        state.tomorrow = [each for each in state.tomorrow if _measure(each) not in state.lapsing]
        if "limits" in state.lapsing:
            state.width_down = state.width_up = None
        state.awaiting_first_trade, state.lapsing = False, []

    # Halts

    def halt_cancels_orders(self) -> bool:
        return self.state.halt not in ("timed", "disclosure")

    def halt(self, kind: HaltKind, until: Instant | None) -> Work:
        yield from super().halt(kind, until and timetable.real_halt_end(self.state.period, until))

    def resume(self) -> None:
        state, now = self.state, self.ledger.now
        end = timetable.real_halt_end(state.period, now)
        if state.halt and end > now:
            state.halt, state.halt_until = "timed", end
            self.arm()
        elif scheduled := self._scheduled_halt():
            state.halt, state.halt_until = scheduled, None
        else:
            super().resume()

    def follow_calendar(self) -> Work:
        scheduled = self._scheduled_halt()
        if scheduled and self.state.halt != scheduled:
            yield from self.halt(scheduled, None)
        elif not scheduled and self.state.halt in ("record_date", "lottery"):
            self.resume()
        self.review()

    def _covers_today(self, scheduled: commands.ScheduleHalt) -> bool:
        first, last = timetable.halted_days(self.ledger.calendar, scheduled)
        return first <= self.ledger.day <= last

    def _scheduled_halt(self) -> HaltKind | None:
        return next(
            (each.kind for each in self.state.halted_days if self._covers_today(each)), None
        )

    # The operator

    def operate(self, command: ListingCommand) -> Work:
        state, ledger = self.state, self.ledger
        match command:
            case commands.ScheduleHalt():
                if timetable.halted_days(ledger.calendar, command)[1] < ledger.day:
                    raise Refusal(f"{command.day} has passed")
                state.halted_days.append(command)
                if self._covers_today(command):
                    yield from self.halt(command.kind, None)
            case commands.ConfirmDisclosure():
                if state.halt != "disclosure":
                    raise Refusal(f"{self.symbol} is not in a disclosure halt")
                yield from self.halt("disclosure", ledger.now + _DISCLOSURE_WAIT)
            case commands.Resume(symbol=str()) if state.halt in ("record_date", "lottery"):
                state.halted_days = [h for h in state.halted_days if not self._covers_today(h)]
                self.resume()
            case commands.Restrict():
                yield from self.change(command)
            case commands.SetFlag():
                state.flags = toggled(state.flags, command.flag, command.on)
                self.introduce()
            case commands.Delist():
                if command.last_day < ledger.day:
                    raise Refusal(f"{command.last_day} has passed")
                state.last_trading_date = command.last_day
                state.flags = toggled(state.flags, "termination", True)
                self.derive()
                self.introduce()
            case commands.DeclareDistribution():
                self._declare(command)
            case commands.BookCorrection():
                self._book_correction(command)
            case _:
                yield from super().operate(command)

    def change(self, command: Deferrable) -> Work:
        state = self.state
        if measure := _measure(command):
            lapses = state.awaiting_first_trade and state.last_price is None
            state.lapsing = toggled(state.lapsing, measure, lapses)
        if isinstance(command, commands.SetLimitWidths):  # limits change by whole days
            command = structs.replace(command, next_day=True)
        yield from super().change(command)

    def apply(self, command: Deferrable) -> None:
        if isinstance(command, commands.Restrict):
            state = self.state
            state.restrictions = toggled(state.restrictions, command.restriction, command.on)
        else:
            super().apply(command)

    def adopt(self, spec: Instrument) -> None:
        old, state = self.spec, self.state
        if spec.attention != old.attention:
            state.flags = toggled(state.flags, "attention", spec.attention)
        if spec.termination != old.termination:
            state.flags = toggled(state.flags, "termination", spec.termination)
        if spec.last_trading_date != old.last_trading_date:
            state.last_trading_date = spec.last_trading_date
        super().adopt(spec)

    def redescribe(self, spec: Instrument) -> None:
        if kind_of(spec) != kind_of(self.spec):
            raise Refusal(f"{self.symbol} is listed as {kind_of(self.spec)}; use a new symbol")
        super().redescribe(spec)

    def _declare(self, command: commands.DeclareDistribution) -> None:
        state, ledger = self.state, self.ledger
        ex_date = reference_price.ex_rights_date(ledger.calendar, command.record_date)
        if ex_date <= ledger.day:
            raise Refusal(
                f"the ex-rights date, {ex_date}, has begun; set the price with base-price"
            )
        if command.amount >= state.reference:
            raise Refusal(
                f"the distribution must be below the price, {price_text(state.reference)}"
            )
        others = [each for each in state.distributions if each[0] != command.record_date]
        state.distributions = sorted([*others, (command.record_date, command.amount)])

    def _book_correction(self, command: commands.BookCorrection) -> None:
        """Business rules, article 22."""
        ledger = self.ledger
        if command.participant not in ledger.participants:
            raise Refusal(f"there is no participant {command.participant}")
        try:
            check_lot_and_tick(self, command.quantity, command.price)
        except Rejection as rejection:
            raise Refusal(rejection.problem.text) from None
        ledger.events.append(
            CorrectionBooked(
                *(ledger.now, self.market, self.symbol, ledger.next_match_id()),
                *(command.participant, command.side, command.price, command.quantity),
            )
        )

    # Telling the world

    def description(self) -> InstrumentDescribed:
        state = self.state
        marks = (*state.flags, *state.restrictions)
        return structs.replace(super().description(), marks=marks, trades_today=self.trades_today)

    def details(self) -> dict[str, Any]:
        state, calendar = self.state, self.ledger.calendar
        spans = (timetable.halted_days(calendar, each) for each in state.halted_days)
        return super().details() | {
            "kind": kind_of(self.spec),
            "next_reference_price": price_text(self.next_reference()),
            "flags": state.flags,
            "restrictions": state.restrictions,
            "halted_days": [f"{first}/{last}" for first, last in spans],
            "distributions": [
                {
                    "record_date": str(day),
                    "ex_rights_date": str(reference_price.ex_rights_date(calendar, day)),
                    "amount": price_text(amount),
                }
                for day, amount in state.distributions
            ],
        }


def _measure(command: Deferrable) -> str | None:
    if isinstance(command, commands.Restrict):
        return command.restriction
    return "limits" if isinstance(command, commands.SetLimitWidths) else None
