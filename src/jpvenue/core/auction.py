"""Auction arithmetic that markets share: where demand meets supply, and pairing the fills."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from sortedcontainers import SortedDict

from jpvenue.core.book import Book
from jpvenue.core.orders import Order
from jpvenue.core.units import Price

if TYPE_CHECKING:
    from jpvenue.core.listing import Listing

BEYOND = 2**62  # above every price
Allocation = Iterable[tuple[Order, int]]


class Step:
    """At its price, this much supply joins and this much demand has left."""

    __slots__ = ("buys", "sells")

    def __init__(self) -> None:
        self.buys = self.sells = 0


class AuctionBook(Book):
    """A book that knows where its two curves cross.

    As the price rises, demand less supply falls in steps. After `settle`, `pivot` is the first
    step that takes it to zero or below, and `excess` and `supply` are as they stand just under
    that step. An order updates these in constant time, and the pivot then moves only over the
    levels between the old crossing and the new.
    """

    __slots__ = ("_buy_step", "excess", "pivot", "steps", "supply")

    def __init__(self, buy_step: Callable[[Price], Price]) -> None:
        """`buy_step` gives the price at which a buy order's quantity is taken off demand."""
        super().__init__()
        self._buy_step = buy_step
        self.steps: SortedDict[Price, Step] = SortedDict()
        self.pivot: Price = BEYOND
        self.excess = self.supply = 0

    def add(self, order: Order) -> None:
        (self.bids if order.buying else self.asks).add(order)
        self._count(order, order.leaves)

    def take(self, order: Order, quantity: int) -> None:
        (self.bids if order.buying else self.asks).take(order, quantity)
        self._count(order, -quantity)

    def settle(self) -> Step | None:
        """The step at the pivot; None if demand is the greater at every price."""
        step = self.steps.get(self.pivot)
        if step is not None and 0 < self.excess <= step.buys + step.sells:
            return step
        if self.excess <= 0:
            for price in self.steps.irange(None, self.pivot, (True, False), reverse=True):
                self.pivot, step = price, self.steps[price]
                self.excess += step.buys + step.sells
                self.supply -= step.sells
                if self.excess > 0:
                    return step
        for price in self.steps.irange(self.pivot):
            self.pivot, step = price, self.steps[price]
            if self.excess <= step.buys + step.sells:
                return step
            self.excess -= step.buys + step.sells
            self.supply += step.sells
        self.pivot = BEYOND
        return None

    def step_after(self, price: Price) -> Price | None:
        return next(self.steps.irange(price + 1), None)

    def _count(self, order: Order, quantity: int) -> None:
        price = order.price
        if order.buying:
            if price is None or (price := self._buy_step(price)) >= self.pivot:
                self.excess += quantity
        elif price is None or price < self.pivot:
            self.excess -= quantity
            self.supply += quantity
        if price is None:
            return
        if (step := self.steps.get(price)) is None:
            step = self.steps[price] = Step()
        if order.buying:
            step.buys += quantity
        else:
            step.sells += quantity
        if not (step.buys or step.sells):
            del self.steps[price]


def in_turn(orders: Iterable[Order], quantity: int) -> Iterator[tuple[Order, int]]:
    """Fill each order whole until `quantity` is used up."""
    for order in orders:
        if not quantity:
            return
        share = min(order.leaves, quantity)
        quantity -= share
        yield order, share


def uncross(
    listing: "Listing", buys: Allocation, sells: Allocation, price: Price, auction: int
) -> None:
    """Pair two allocations of equal size, each in priority order. Each pair is one trade."""
    sellers, unsold = iter(list(sells)), 0
    for buy, wanted in list(buys):
        while wanted:
            if not unsold:
                sell, unsold = next(sellers)
            quantity = min(wanted, unsold)
            listing.take(buy, quantity)
            listing.take(sell, quantity)
            listing.ledger.trade(buy, sell, price, quantity, None, auction, listing.bilateral)
            wanted, unsold = wanted - quantity, unsold - quantity
