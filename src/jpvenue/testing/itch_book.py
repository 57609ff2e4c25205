"""Order books rebuilt from ITCH messages alone."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from jpvenue.protocols.itch import messages as itch


@dataclass
class FeedOrder:
    number: int
    side: str  # B or S
    price: Decimal | None  # None at market
    quantity: int
    place: int = 0  # rises with time


@dataclass
class FeedBook:
    """Prices are in yen."""

    decimals: int = 0
    reference_price: Decimal | None = None
    indicative_price: Decimal | None = None
    last_price: Decimal | None = None
    phase: str = ""
    suspended: bool = False
    open: dict[int, FeedOrder] = field(default_factory=dict)

    def orders(self, side: str) -> list[FeedOrder]:
        """In priority order."""
        sign = -1 if side == "B" else 1
        return sorted(
            (order for order in self.open.values() if order.side == side),
            key=lambda order: (order.price is not None, sign * (order.price or 0), order.place),
        )


class FeedBooks(dict[str, FeedBook]):
    """By symbol."""

    def __init__(self, messages: Iterable[itch.Message] = ()) -> None:
        self._by_id: dict[str, FeedBook] = {}
        self._by_order: dict[int, FeedBook] = {}
        self._places = 0
        self.apply(messages)

    def apply(self, messages: Iterable[itch.Message]) -> None:
        for message in messages:
            if isinstance(message, itch.Directory | itch.TokenDirectory):
                book = self.setdefault(getattr(message, "symbol", message.book), FeedBook())
                book.decimals, self._by_id[message.book] = message.decimals, book
            elif hasattr(message, "book"):
                self._to_book(self._by_id[message.book], message)
            else:
                self._to_order(message)

    def _to_book(self, book: FeedBook, message: itch.Message) -> None:
        match message:
            case itch.Added(order_number=0):
                book.reference_price = _yen(book, message.price)
            case itch.Added():
                price = _yen(book, message.price)
                self._add(
                    book, FeedOrder(message.order_number, message.side, price, message.quantity)
                )
            case itch.TradingState():
                book.suspended = message.state == "V"
            case itch.Phase():
                book.phase = message.name
            case itch.IndicativePrice():
                book.indicative_price = _yen(book, message.price)

    def _to_order(self, message: itch.Message) -> None:
        match message:
            case itch.Deleted():
                self._remove(message.order_number)
            case itch.Replaced():
                book, old = self._remove(message.old_order_number)
                new = FeedOrder(
                    message.order_number, old.side, _yen(book, message.price), message.quantity
                )
                if new.price == old.price and new.quantity < old.quantity:
                    new.place = old.place
                self._add(book, new)
            case itch.Executed() | itch.ExecutedAtPrice():
                book, order = self._remove(message.order_number)
                book.last_price = order.price
                if isinstance(message, itch.ExecutedAtPrice):
                    book.last_price = _yen(book, message.price)
                order.quantity -= message.quantity
                if order.quantity:
                    self._add(book, order)

    def _add(self, book: FeedBook, order: FeedOrder) -> None:
        self._places += 1
        order.place = order.place or self._places
        book.open[order.number], self._by_order[order.number] = order, book

    def _remove(self, number: int) -> tuple[FeedBook, FeedOrder]:
        book = self._by_order.pop(number)
        return book, book.open.pop(number)


def _yen(book: FeedBook, price: int) -> Decimal | None:
    return None if price == itch.NO_PRICE else Decimal(price).scaleb(-book.decimals)
