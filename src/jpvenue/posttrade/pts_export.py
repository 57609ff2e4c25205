"""`report pts-export`: each change of the best bid and offer, and each trade, in order."""

import heapq
from collections import defaultdict
from datetime import date
from functools import cache

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.core.units import Instant, Price, optional_price_text, time_text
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


class _Side:
    """Quantity by price. A price stays in the heap until it comes to the top with none."""

    def __init__(self, sign: int) -> None:
        self._sign = sign
        self._quantities: dict[Price, int] = {}
        self._heap: list[int] = []

    def change(self, price: Price, quantity: int) -> None:
        if price not in self._quantities:
            heapq.heappush(self._heap, price * self._sign)
        self._quantities[price] = self._quantities.get(price, 0) + quantity

    def best(self) -> tuple[Price, int] | tuple[None, None]:
        while self._heap:
            if quantity := self._quantities[price := self._heap[0] * self._sign]:
                return price, quantity
            del self._quantities[heapq.heappop(self._heap) * self._sign]
        return None, None


class _Quotes:
    """Rebuilds the top of each book from what each command left of each order."""

    def __init__(self) -> None:
        self.rows: list[Row] = []
        self.time_text, self.price_text = cache(time_text), cache(optional_price_text)
        self._books: dict[str, tuple[_Side, _Side]] = defaultdict(lambda: (_Side(-1), _Side(1)))
        self._resting: dict[int, tuple[Price, int]] = {}
        self._shown: dict[str, Row] = {}

    def watch(self, happened: list[events.Event]) -> None:
        latest: dict[int, OrderView] = {}
        times: dict[str, Instant] = {}
        for event in happened:
            if isinstance(event, events.OrderEvent):
                view = event.order
            elif isinstance(event, events.Traded):
                latest[event.sell.id], view = event.sell, event.buy
            else:
                continue
            latest[view.id] = view
            if view.market == _MARKET and view.id:
                times[view.terms.symbol] = event.time
        for view in latest.values():
            if view.market == _MARKET and view.id:
                self._restate(view)
        for symbol, time in times.items():
            bids, asks = self._books[symbol]
            quote = bid, bid_size, ask, ask_size = bids.best() + asks.best()
            if quote != self._shown.get(symbol, _EMPTY):
                self._shown[symbol], text = quote, self.price_text
                self.rows.append(
                    (self.time_text(time), symbol, text(bid), bid_size, text(ask), ask_size)
                )

    def _restate(self, view: OrderView) -> None:
        terms = view.terms
        side = self._books[terms.symbol][terms.side != "buy"]
        if (old := self._resting.pop(view.id, None)) is not None:
            side.change(old[0], -old[1])
        if view.leaves and terms.price is not None:
            self._resting[view.id] = (terms.price, view.leaves)
            side.change(terms.price, view.leaves)
