"""All that fees and settlement need of a day's trades. Its size does not depend on their number."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple

from jpvenue.core.units import NEVER, Instant
from jpvenue.posttrade.allocation import Netted, Positions
from jpvenue.posttrade.day import Day, is_close_of_start
from jpvenue.posttrade.trades import Trade

BY_THE_CLOSE: Instant = 0
_NIL = Decimal(0)


class Turnover(NamedTuple):
    """By rate and discount too, since either can change during a day."""

    participant: str
    market: str
    basis_points: Decimal
    discount_percent: Decimal
    worth: int


def turnover(trades: Iterable[Trade]) -> list[Turnover]:
    worth: Counter[tuple[str, str, Decimal, Decimal]] = Counter()
    for trade in trades:
        market, fees = trade.key[0], trade.fees
        rate, offered = (
            fees.basis_points.get(market, _NIL),
            fees.liquidity_provider_discount_percent,
        )
        for member in (trade.buyer, trade.seller):
            discount = offered if member.liquidity_provider else _NIL
            worth[member.id, market, rate, discount] += trade.worth
    return [Turnover(*terms, total) for terms, total in worth.items()]


def turnover_without(whole: list[Turnover], busted: Iterable[Trade]) -> list[Turnover]:
    gone = {each[:-1]: each.worth for each in turnover(busted)}
    left = (each._replace(worth=each.worth - gone.get(each[:-1], 0)) for each in whole)
    return [each for each in left if each.worth]


class Netting:
    """Nets START's trades by when they enter its notice.

    That is `BY_THE_CLOSE`, or for a trade in hours added after it, the time of the next auction.
    """

    def __init__(self, day: Day) -> None:
        self._close = next((each.time for each in day.timeline if is_close_of_start(each)), NEVER)
        self._auctions = [*(each.time for each in day.auctions), NEVER]
        self._positions: dict[Instant, Positions] = defaultdict(Positions)

    def passing(self, trades: Iterable[Trade]) -> Iterator[Trade]:
        """Takes in each trade as it goes by."""
        for trade in trades:
            if trade.bilateral:
                self._positions[self._entry(trade.time)].add(trade)
            yield trade

    def netted(self) -> dict[Instant, list[Netted]]:
        return {entry: positions.netted() for entry, positions in self._positions.items()}

    def _entry(self, traded: Instant) -> Instant:
        if traded <= self._close:
            return BY_THE_CLOSE
        return self._auctions[bisect_left(self._auctions, traded)]
