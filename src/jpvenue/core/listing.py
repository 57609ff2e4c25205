"""One instrument on one market. A market's rules are a subclass of `Listing`."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import ClassVar

from msgspec import structs

from jpvenue.core import commands
from jpvenue.core.book import Book
from jpvenue.core.commands import Deferrable, ListingCommand
from jpvenue.core.description import Described
from jpvenue.core.events import CancelReason
from jpvenue.core.ledger import Ledger, Work
from jpvenue.core.listing_state import ListingState
from jpvenue.core.orders import Order, Terms
from jpvenue.core.problems import Refusal, Rejection
from jpvenue.core.reference import Instrument, Trader
from jpvenue.core.schedule import NIGHT, Hours, Period
from jpvenue.core.tables import Ticks
from jpvenue.core.units import Instant, Price, time_text


class Listing(Described):
    usual_hours: ClassVar[tuple[Hours, ...]]
    state_type: ClassVar[type[ListingState]] = ListingState
    own_keys: ClassVar[tuple[str, ...]]  # the fields of Instrument that only some markets read
    bilateral: ClassVar[bool] = False  # True if its trades settle with no central counterparty
    holds_auctions: ClassVar[bool] = True
    largest_order_percent: ClassVar[int] = 100  # of the listed shares

    def __init__(self, ledger: Ledger, state: ListingState) -> None:
        super().__init__(ledger, state)
        self.spec = state.spec
        self.book = self.new_book()
        self.derive_or_fail()

    # What each market decides

    @classmethod
    @abstractmethod
    def timetable(cls, day: date, hours: Sequence[Hours]) -> list[Period]: ...

    @classmethod
    def interval(cls, day: date, start: Instant, end: Instant) -> list[Period]:
        """The wait for a session, on a day that has begun."""
        return [Period(start, "Break")]

    @classmethod
    @abstractmethod
    def first_state(cls, spec: Instrument, today: date) -> ListingState:
        """Raises Refusal if this market cannot list the instrument."""

    @abstractmethod
    def tick_table(self) -> Ticks: ...

    @abstractmethod
    def derive(self) -> None: ...

    @abstractmethod
    def check(self, terms: Terms, trader: Trader, amended: Order | None) -> None:
        """Raises Rejection unless a new order, or an amendment, may have these terms now."""

    @abstractmethod
    def place(self, order: Order) -> None:
        """Trade or rest an order that has just been accepted or sent to the back."""

    @abstractmethod
    def fill(self, order: Order, house: Order, price: Price) -> None:
        """Trade an open order with all of the house's, which is on no book."""

    @abstractmethod
    def enter(self, period: Period) -> Work:
        """Make `period` the current one, and do what its start calls for."""

    @abstractmethod
    def carry_over(self) -> None:
        """Turn yesterday's state into today's, with `carry_base_price`. Its primary goes first."""

    @abstractmethod
    def check_widths(self, command: commands.SetLimitWidths) -> None: ...

    def new_book(self) -> Book:
        return Book()

    def check_cancel(self) -> None:
        """Raises Rejection while cancels are barred."""

    def review(self) -> None:
        """React to a book that has changed."""

    def derive_or_fail(self) -> None:
        """For loading it, which a bug in its rules must not prevent."""
        try:
            self.derive()
        except Exception as bug:
            self.fail(bug)
            state, self.ticks = self.state, self.tick_table()
            last_known = state.announced or (state.reference, state.reference, 1)
            self.lower_limit, self.upper_limit, self.lot = last_known

    # Orders

    def rest(self, order: Order) -> None:
        self.book.add(order)

    def take(self, order: Order, quantity: int) -> None:
        self.book.take(order, quantity)

    def orders(self) -> list[Order]:
        return self.book.orders()

    def cancel(self, order: Order, reason: CancelReason) -> None:
        self.take(order, order.leaves)
        self.ledger.cancel(order, reason)

    def cancel_all(self, reason: CancelReason, covers: Callable[[Order], object] = bool) -> Work:
        for order in self.orders():
            if covers(order):
                self.cancel(order, reason)
            yield

    def empty_book(self) -> None:
        self.book = self.new_book()

    def closed(self) -> Rejection:
        return Rejection(
            "MARKET_CLOSED", f"{self.market} takes no orders at {time_text(self.ledger.now)}"
        )

    def recall_prices(self, latest_first: Iterable[Price]) -> None:
        """After a bust, learn the prices of the trades that still stand."""
        self.state.last_price = next(iter(latest_first), None)

    # Time

    def start_day(self) -> None:
        if self.ledger.origin.day == self.ledger.day:
            self._start_afresh()
        else:
            self._go_on_from_yesterday()
        self.state.day, self.state.halted = self.ledger.day, bool(self.halts())
        self.derive()
        self.introduce()

    def _start_afresh(self) -> None:
        self.spec, period = self.state.next_spec or self.spec, self.state.period
        self.state = self.first_state(self.spec, self.ledger.day)
        self.state.period = period

    def _go_on_from_yesterday(self) -> None:
        state = self.state
        self.lift_yesterdays_halts()
        self.carry_over()
        state.last_price = None
        if state.next_spec is not None:
            self.adopt(state.next_spec)
        for command in state.tomorrow:
            self.apply(command)
        state.tomorrow = []

    def next_reference(self) -> Price:
        """The next business day's base price, as things stand."""
        state, day = self.state, self.ledger.next_day
        fixed = [c.price for c in state.tomorrow if isinstance(c, commands.SetReferencePrice)]
        configured = state.next_spec and self._newly_configured_price(state.next_spec, day)
        return fixed[-1] if fixed else configured or self.carried_price(day)

    def follow_calendar(self) -> Work:
        """The calendar has changed."""
        yield from ()

    # The operator

    def operate(self, command: ListingCommand) -> Work:
        match command:
            case commands.Halt() | commands.Resume():
                yield from self.obey(command)
            case commands.SetReferencePrice():
                self._check_spec(structs.replace(self.spec, reference_price=command.price))
                yield from self.change(command)
            case commands.SetLimitWidths():
                self.check_widths(command)
                yield from self.change(command)
            case commands.DeclareDistribution():
                self.declare(command)
            case _:
                raise Refusal(f"the {self.market} market has no such rule")

    def change(self, command: Deferrable) -> Work:
        if command.next_day:
            self.state.tomorrow.append(command)
            return
        self.apply(command)
        yield from self.refresh()

    def refresh(self, reason: CancelReason = "limits_changed") -> Work:
        """After a change of state: tell of it, and end the orders that no longer fit."""
        self.derive()
        self.introduce()
        yield from self.cancel_all(reason, self._is_out_of_bounds)
        yield from self.lead_followers()

    def _is_out_of_bounds(self, order: Order) -> bool:
        low, high = self.lower_limit, self.upper_limit
        fits = not order.leaves % self.lot and low <= (order.price or low) <= high
        return not (fits and self.trades_today)

    def apply(self, command: Deferrable) -> None:
        match command:
            case commands.SetReferencePrice():
                self.set_base_price(command.price)
            case commands.SetLimitWidths():
                self.state.width_down, self.state.width_up = command.down, command.up

    def redescribe(self, spec: Instrument) -> None:
        """Take a new description now or, once today has orders or trades or is over, tomorrow."""
        self._check_spec(spec)
        period, ledger = self.state.period, self.ledger
        over = period.phase == "Closed" and (
            period != NIGHT or not ledger.calendar.is_open(ledger.day)
        )
        if over or self.state.fault or self.state.last_price is not None or self.orders():
            self.state.next_spec = spec
        else:
            self.adopt(spec)
            self.derive()
            self.introduce()

    def _check_spec(self, spec: Instrument) -> None:
        """Raises Refusal if this market could not list it."""
        self.first_state(spec, self.ledger.day)

    def adopt(self, spec: Instrument) -> None:
        if price := self._newly_configured_price(spec, self.ledger.day):
            self.set_base_price(price)
        self.spec = self.state.spec = spec
        self.state.next_spec = None

    def _newly_configured_price(self, spec: Instrument, day: date) -> Price | None:
        """An unchanged starting price must not undo what trading has made of it since."""
        price = self.first_state(spec, day).reference
        is_new = self.primary is None and price != self.first_state(self.spec, day).reference
        return price if is_new else None
