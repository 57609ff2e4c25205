"""A token's life on START apart from its orders and halts: limits, restrictions, tomorrow."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any, ClassVar

from msgspec import structs

from jpvenue.core import commands
from jpvenue.core.commands import Deferrable, ListingCommand
from jpvenue.core.events import InstrumentDescribed
from jpvenue.core.ledger import Work
from jpvenue.core.listing import Listing
from jpvenue.core.listing_state import toggled
from jpvenue.core.notices import Notice, of_change
from jpvenue.core.problems import Refusal
from jpvenue.core.reference import Instrument
from jpvenue.core.schedule import Hours, Period
from jpvenue.core.tables import Bands, Ticks
from jpvenue.core.units import YEN, Price, price_text
from jpvenue.markets import rule_tables
from jpvenue.markets.start import reference_price, timetable
from jpvenue.markets.start.state import TokenState

TICKS = rule_tables.load(Ticks, "tokens", "ticks")
LIMIT_WIDTHS = rule_tables.load(Bands, "tokens", "limits")
_MOST_WIDENING = 3  # enforcement rules, article 12(2)
_HIGHEST_PRICE = 20_000_000 * YEN  # with its limits, this fits the feed's four bytes
_USUAL_FACE = 100_000
_BOND_KEYS = ("face", "coupon_percent", "coupon_dates", "issue_date", "maturity", "issue_price")
_FLAGS: tuple[commands.Flag, ...] = ("attention", "termination")  # each is a key of Instrument
_Measure = commands.Restrict | commands.SetLimitWidths


def kind_of(spec: Instrument) -> str:
    return spec.kind or "real_estate"


class Token(Listing):
    market = "start"
    usual_hours = timetable.USUAL_HOURS
    bilateral = True
    own_keys = (
        *("kind", "platform", "attention", "termination", "first_trading_date"),
        *("last_trading_date", "new_listing", "offer_price", "nav", "published_price"),
        *(*_BOND_KEYS, "days_in_year"),
    )
    base_prices = range(1, _HIGHEST_PRICE + 1)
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
        return TokenState(
            spec=spec,
            reference=reference,
            flags=[flag for flag in _FLAGS if getattr(spec, flag)],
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
        self.trades_today = not self.why_not_today()

    def why_not_today(self) -> str:
        """Empty on a trading date."""
        spec, today = self.spec, self.ledger.day
        first, last = spec.first_trading_date or date.min, self.state.last_trading_date or date.max
        if not first <= today <= last:
            return f"{today} is not a trading date of {self.symbol}"
        settles = self.ledger.calendar.settlement_date(today)
        if spec.issue_date and settles < spec.issue_date:
            return f"it would settle on {settles}, and {self.symbol} is issued on {spec.issue_date}"
        if spec.maturity and settles >= spec.maturity:
            return f"it would settle on {settles}, and {self.symbol} matures on {spec.maturity}"
        return ""

    def _usual_width(self) -> Price:
        return LIMIT_WIDTHS[kind_of(self.spec)].at(self.state.reference)

    def check_widths(self, command: commands.SetLimitWidths) -> None:
        widest = _MOST_WIDENING * self._usual_width()
        if max(command.down or 0, command.up or 0) > widest:
            raise Refusal(f"a limit may be widened to {price_text(widest)} at most: three times")

    # From one day to the next

    def price_without_trades(self) -> Price:
        return self.state.book_reference or self.state.reference

    def carry_over(self) -> None:
        state = self.state
        self.carry_base_price()
        state.book_reference, state.last_auction = None, 0
        state.lapsed = None
        if state.awaiting_first_trade and state.last_price is not None:
            self._lift_first_price_measures()

    def _lift_first_price_measures(self) -> None:
        """Business rules, article 25(2)."""
        state = self.state
        pending = [each for each in state.tomorrow if _measure(each) in state.lapsing]
        state.lapsed = [*self._first_price_measures(), *pending]
        state.tomorrow = [each for each in state.tomorrow if each not in pending]
        for measure in self._first_price_measures():
            self.apply(_lifted(measure))
        state.awaiting_first_trade, state.lapsing = False, []

    def _first_price_measures(self) -> list[_Measure]:
        """Those in force, as the commands that set them."""
        state, where = self.state, (self.market, self.symbol)
        found: list[_Measure] = [commands.Restrict(*where, r, True) for r in state.restrictions]
        if state.width_down or state.width_up:
            found.append(commands.SetLimitWidths(*where, state.width_down, state.width_up))
        return [each for each in found if _measure(each) in state.lapsing]

    def revise_base_price(self, standing: Sequence[Price]) -> None:
        super().revise_base_price(standing)
        state = self.state
        if not standing and state.lapsed is not None:  # it has no first price after all
            for measure in state.lapsed:
                self.apply(measure)
            state.lapsing = sorted({name for each in state.lapsed if (name := _measure(each))})
            state.awaiting_first_trade, state.lapsed = True, None

    # The operator

    def operate(self, command: ListingCommand) -> Work:
        state, ledger = self.state, self.ledger
        match command:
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
        for flag in _FLAGS:
            if (on := getattr(spec, flag)) != getattr(old, flag):
                state.flags = toggled(state.flags, flag, on)
        if spec.last_trading_date != old.last_trading_date:
            state.last_trading_date = spec.last_trading_date
        super().adopt(spec)

    def redescribe(self, spec: Instrument) -> None:
        if kind_of(spec) != kind_of(self.spec):
            raise Refusal(f"{self.symbol} is listed as {kind_of(self.spec)}; use a new symbol")
        super().redescribe(spec)

    # Telling the world

    def description(self) -> InstrumentDescribed:
        state = self.state
        marks = (*state.flags, *state.restrictions)
        return structs.replace(super().description(), marks=marks)

    def notices(self) -> Iterator[Notice]:
        yield from super().notices()
        state, today = self.state, self.ledger.day
        if (opens := self.spec.first_trading_date) and opens > today:
            yield Notice(opens, "listing", "trading begins")
        if (ends := state.last_trading_date) and ends >= today:
            yield Notice(ends, "listing", "trading ends at that day's close")
        if state.awaiting_first_trade and state.last_price is not None:
            for measure in self._first_price_measures():
                yield of_change(self.ledger.next_day, _lifted(measure))

    def details(self) -> dict[str, Any]:
        state = self.state
        return super().details() | {
            "kind": kind_of(self.spec),
            "next_reference_price": price_text(self.next_reference()),
            "flags": state.flags,
            "restrictions": state.restrictions,
        }


def _measure(command: Deferrable) -> str | None:
    if isinstance(command, commands.Restrict):
        return command.restriction
    return "limits" if isinstance(command, commands.SetLimitWidths) else None


def _lifted(measure: _Measure) -> _Measure:
    if isinstance(measure, commands.Restrict):
        return structs.replace(measure, on=False)
    return structs.replace(measure, down=None, up=None)
