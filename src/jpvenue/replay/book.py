"""The logged orders that are resting, as a log is read through."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from jpvenue.replay.orders import Order
from jpvenue.replay.reports import number

_Place = TypeVar("_Place")


class _Resting(NamedTuple, Generic[_Place]):
    price: Decimal | None
    quantity: Decimal
    since: _Place


class Book(Generic[_Place]):
    """Each side of each symbol is in time order."""

    def __init__(self) -> None:
        self._sides: defaultdict[tuple[str, bool], dict[Order, _Resting[_Place]]] = defaultdict(
            dict
        )

    def rest(self, order: Order, price: str, quantity: str, since: _Place) -> None:
        """A replace that only lowers the quantity keeps the order's place."""
        side, new = self._side(order), _Resting(number(price), number(quantity) or Decimal(), since)
        old = side.get(order)
        if old is not None and old.price == new.price and old.quantity > new.quantity:
            side[order] = new._replace(since=old.since)
        else:
            side.pop(order, None)
            side[order] = new

    def remove(self, order: Order) -> None:
        self._side(order).pop(order, None)

    def is_crossed_by(self, order: Order) -> bool:
        if (own := self._side(order).get(order)) is None:
            return False
        limit, sign = own.price, 1 if order.is_buying else -1
        prices = (each.price for each in self._opposite(order))
        return any(
            limit is None or price is None or price * sign <= limit * sign for price in prices
        )

    def first_opposite(self, order: Order, price: str) -> _Place | None:
        """Where the order at the front of the other side's queue at this price took its place."""
        wanted = number(price)
        return next((each.since for each in self._opposite(order) if each.price == wanted), None)

    def _side(self, order: Order) -> dict[Order, _Resting[_Place]]:
        return self._sides[order.request.get("55"), order.is_buying]

    def _opposite(self, order: Order) -> Iterator[_Resting[_Place]]:
        return iter(self._sides[order.request.get("55"), not order.is_buying].values())
