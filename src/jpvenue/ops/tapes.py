"""Today's trades by instrument, so that one instrument's latest are found without reading all."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import merge
from itertools import takewhile

from jpvenue.core.events import Traded
from jpvenue.core.ledger import Ledger


class Tapes:
    """It catches up when it is asked, so trading pays nothing for it."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._day, self._last = ledger, ledger.day, 0
        self._match_ids: defaultdict[tuple[str, str], list[int]] = defaultdict(list)

    def latest(self, symbol: str, markets: list[str]) -> Iterator[Traded]:
        """Those that stand, latest first."""
        self._catch_up()
        tapes = [reversed(self._match_ids.get((market, symbol), ())) for market in markets]
        return filter(None, map(self._ledger.trades.get, merge(*tapes, reverse=True)))

    def _catch_up(self) -> None:
        if self._day != self._ledger.day:
            self._day = self._ledger.day
            self._match_ids.clear()
        trades = reversed(self._ledger.trades.values())
        for trade in reversed(list(takewhile(lambda each: each.match_id > self._last, trades))):
            self._match_ids[trade.buy.market, trade.buy.terms.symbol].append(trade.match_id)
            self._last = trade.match_id
