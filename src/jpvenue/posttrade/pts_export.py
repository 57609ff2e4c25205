"""`report pts-export`: each change of the best bid and offer, and each trade, in order."""

from collections import defaultdict
from datetime import date
from functools import cache

from jpvenue.core import events
from jpvenue.core.book import Book, BookSide
from jpvenue.core.orders import Order, OrderView
from jpvenue.core.units import Instant, price_text, time_text
from jpvenue.posttrade.day import History
from jpvenue.posttrade.tables import Report, Row, Table

_MARKET = "pts"
_EMPTY = (None, None, None, None)


def report(history: History, when: date) -> Report:
    quotes = _Quotes()
    day = history.whole(when, quotes.watch)
    trades = [
        (quotes.time_text(t.time), t.key[1], quotes.price_text(t.price), t.quantity, t.match_id)
        for t in day.trades.values()
        if t.buy.market == _MARKET
    ]
    tables = {
        "quotes": Table("time symbol bid bid_quantity ask ask_quantity", quotes.rows),
        "trades": Table("time symbol price quantity match_id", list(trades)),
    }
    return Report({}, tables)


class _Quotes:
    """Rebuilds the books from what each command left of each order."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.time_text, self.price_text = cache(time_text), cache(price_text)
        self._books: dict[str, Book] = defaultdict(Book)
        self._resting: dict[int, Order] = {}
        self._shown: dict[str, Row] = {}

    def watch(self, happened: list[events.Event]) -> None:
        latest: dict[int, tuple[Instant, OrderView]] = {}
        for event in happened:
            if isinstance(event, events.OrderEvent):
                latest[event.order.id] = event.time, event.order
            elif isinstance(event, events.Traded):
                latest[event.buy.id] = event.time, event.buy
                latest[event.sell.id] = event.time, event.sell
        touched = {}
        for time, view in latest.values():
            if view.market == _MARKET and view.id:
                self._restate(view)
                touched[view.terms.symbol] = time
        for symbol, time in touched.items():
            book = self._books[symbol]
            quote = (*self._best(book.bids), *self._best(book.asks))
            if quote != self._shown.get(symbol, _EMPTY):
                self._shown[symbol] = quote
                self.rows.append((self.time_text(time), symbol, *quote))

    def _restate(self, view: OrderView) -> None:
        terms, book = view.terms, self._books[view.terms.symbol]
        if (old := self._resting.pop(view.id, None)) is not None:
            book.take(old, old.leaves)
        if view.leaves:
            buying = terms.side == "buy"
            order = Order(view.id, 0, "", "", "", "", terms, buying, terms.price, view.leaves, 0)
            self._resting[view.id] = order
            book.add(order)

    def _best(self, side: BookSide) -> Row:
        return (self.price_text(side.best.price), side.best.quantity) if side.best else (None, None)
