"""`report pts-export`: each change of the best bid and offer, and each trade, in order."""

import heapq
from functools import cache

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.core.units import Instant, Price, price_text, time_text
from jpvenue.journal.skimming import Kinds, Skimmed
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.tables import Report, Row, Table

_MARKET = "pts"
_NO_QUOTE = (None, None)
_price_text = cache(price_text)


def report(history: History, day: Day) -> Report:
    quotes = _Quotes()
    trades: list[Row] = [
        (time_text(t.time), t.key[1], _price_text(t.price), t.quantity, t.match_id)
        for t in history.trades(day, quotes)
        if t.key[0] == _MARKET
    ]
    tables = {
        "quotes": Table("time symbol bid bid_quantity ask ask_quantity", quotes.rows),
        "trades": Table("time symbol price quantity match_id", trades),
    }
    return Report({}, tables)


class _Side:
    """Quantity by price. A price stays in the heap until it comes to the top with none."""

    def __init__(self, sign: int) -> None:
        self.best: tuple[str, int] | tuple[None, None] = _NO_QUOTE
        self._sign = sign
        self._quantities: dict[Price, int] = {}
        self._heap: list[int] = []

    def change(self, price: Price, quantity: int) -> None:
        quantities, heap, sign = self._quantities, self._heap, self._sign
        if price in quantities:
            quantities[price] += quantity
        else:
            quantities[price] = quantity
            heapq.heappush(heap, price * sign)
        while heap:
            if size := quantities[top := heap[0] * sign]:
                self.best = _price_text(top), size
                return
            del quantities[heapq.heappop(heap) * sign]
        self.best = _NO_QUOTE


class _Book:
    def __init__(self, symbol: str) -> None:
        self.symbol, self.bids, self.asks = symbol, _Side(-1), _Side(1)
        self.shown: Row = _NO_QUOTE * 2


class _Quotes:
    """Rebuilds the top of each book from what each command left of each order."""

    kinds: Kinds = frozenset(
        {
            events.OrderAccepted,
            events.OrderReplaced,
            events.OrderCanceled,
            events.SelfTradePrevented,
            events.Traded,
        }
    )

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self._books: dict[str, _Book] = {}
        self._resting: dict[int, tuple[_Book, _Side, Price, int]] = {}

    def watch(self, happened: list[Skimmed]) -> None:
        latest: dict[int, OrderView] = {}
        time = 0
        for event in happened:
            if type(event) is events.Traded:
                latest[event.sell.id], latest[event.buy.id] = event.sell, event.buy
            elif isinstance(event, events.OrderEvent):
                if latest and event.time != time:  # one move of the clock can pass two expiries
                    self._quote(latest, time)
                    latest = {}
                latest[event.order.id] = event.order
            else:
                continue
            time = event.time
        self._quote(latest, time)

    def _quote(self, latest: dict[int, OrderView], time: Instant) -> None:
        resting, touched = self._resting, []
        for order_id, view in latest.items():
            if order_id in resting:
                book, side, price, leaves = resting.pop(order_id)
                side.change(price, -leaves)
                touched.append(book)
            if view.leaves and view.market == _MARKET and (terms := view.terms).price:
                book = self._books.get(terms.symbol) or self._open(terms.symbol)
                side = book.bids if terms.side == "buy" else book.asks
                side.change(terms.price, view.leaves)
                resting[order_id] = book, side, terms.price, view.leaves
                touched.append(book)
        for book in touched:
            if (quote := book.bids.best + book.asks.best) != book.shown:
                book.shown = quote
                self.rows.append((time_text(time), book.symbol, *quote))

    def _open(self, symbol: str) -> _Book:
        book = self._books[symbol] = _Book(symbol)
        return book
