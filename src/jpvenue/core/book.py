"""Resting orders in price-time priority."""

from collections import OrderedDict
from collections.abc import Iterator

from sortedcontainers import SortedDict

from jpvenue.core.orders import Order
from jpvenue.core.units import Price


class Level:
    """The queue at one price. Leaving it costs the same from any position."""

    __slots__ = ("orders", "price", "quantity")

    def __init__(self, price: Price) -> None:
        self.price = price
        self.quantity = 0
        self.orders: OrderedDict[int, Order] = OrderedDict()

    def first(self) -> Order:
        return next(iter(self.orders.values()))


class BookSide:
    """The bids or the asks. Market orders queue apart, ahead of every price."""

    __slots__ = ("_levels", "_sign", "best", "buying", "market")

    def __init__(self, buying: bool) -> None:
        self.buying = buying
        self._sign = -1 if buying else 1  # so that the best price has the smallest key
        self._levels: SortedDict[int, Level] = SortedDict()
        self.market = Level(0)
        self.best: Level | None = None

    def add(self, order: Order) -> None:
        price = order.price
        if price is None:
            level = self.market
        elif (known := self._levels.get(price * self._sign)) is not None:
            level = known
        else:
            level = self._levels[price * self._sign] = Level(price)
            if self.best is None or price * self._sign < self.best.price * self._sign:
                self.best = level
        level.orders[order.id] = order
        level.quantity += order.leaves

    def take(self, order: Order, quantity: int) -> None:
        """Take quantity off the book, and the order too if that is all it has.

        Call this before lowering `order.leaves`.
        """
        price = order.price
        level = self.market if price is None else self._levels[price * self._sign]
        level.quantity -= quantity
        if quantity == order.leaves:
            del level.orders[order.id]
            if price is not None and not level.orders:
                del self._levels[price * self._sign]
                if level is self.best:
                    self.best = self._levels.peekitem(0)[1] if self._levels else None

    def best_within(self, limit: Price | None) -> Level | None:
        """The best level, if an opposite order with this limit reaches it."""
        best = self.best
        if best is None or limit is None or best.price * self._sign <= limit * self._sign:
            return best
        return None

    def levels(self, limit: Price | None = None) -> Iterator[Level]:
        """The priced levels, best first, as far as `limit`."""
        last = None if limit is None else limit * self._sign
        return map(self._levels.__getitem__, self._levels.irange(maximum=last))

    def queues(self, limit: Price | None = None) -> Iterator[Level]:
        """Like `levels`, with any market orders first."""
        if self.market.orders:
            yield self.market
        yield from self.levels(limit)

    def orders(self, limit: Price | None = None) -> Iterator[Order]:
        for level in self.queues(limit):
            yield from level.orders.values()

    def quantity(self, limit: Price | None = None) -> int:
        """How much is willing to trade at `limit`."""
        return sum(level.quantity for level in self.queues(limit))


class Book:
    __slots__ = ("asks", "bids")

    def __init__(self) -> None:
        self.bids = BookSide(buying=True)
        self.asks = BookSide(buying=False)

    def side(self, buying: bool) -> BookSide:
        return self.bids if buying else self.asks

    def add(self, order: Order) -> None:
        (self.bids if order.buying else self.asks).add(order)

    def take(self, order: Order, quantity: int) -> None:
        (self.bids if order.buying else self.asks).take(order, quantity)

    def orders(self) -> list[Order]:
        """A copy, in priority order. No queue is ever reordered, so dict's faster walk will do."""
        found: list[Order] = []
        for level in (*self.bids.queues(), *self.asks.queues()):
            found += dict.values(level.orders)
        return found
