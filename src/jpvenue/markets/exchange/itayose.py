"""Which prices an auction could take, and which side presses when none will do."""

from typing import NamedTuple

from jpvenue.core.auction import BEYOND, AuctionBook
from jpvenue.core.tables import Ticks
from jpvenue.core.units import Price


class Band(NamedTuple):
    low: Price
    high: Price

    def __and__(self, other: "Band") -> "Band":
        return Band(max(self.low, other.low), min(self.high, other.high))

    def edge(self, buying: bool) -> Price:
        return self.high if buying else self.low


class Match(NamedTuple):
    prices: Band
    quantity: int


def new_book() -> AuctionBook:
    """At its own price an order need not fill, so from there on a buy no longer has to."""
    return AuctionBook(buy_step=int)  # its own price; `int` is the quickest identity


def find_match(book: AuctionBook) -> Match | None:
    """The prices at which all market and better-priced orders fill, and something trades.

    One side's orders at the price then all fill, and the quantity is the same at each price.
    """
    step = book.settle()
    if step is None:
        prices, quantity = Band(0, BEYOND), book.supply if book.excess == 0 else 0
    elif book.excess <= 0:
        prices, quantity = Band(0, book.pivot), book.supply if book.excess == 0 else 0
    else:
        balanced = book.excess == step.buys + step.sells
        highest = (book.step_after(book.pivot) or BEYOND) if balanced else book.pivot
        prices, quantity = Band(book.pivot, highest), book.supply + min(step.sells, book.excess)
    return Match(prices, quantity) if quantity else None


def price_within(match: Match | None, band: Band, ticks: Ticks, basis: Price) -> Price | None:
    if match is None:
        return None
    low, high = match.prices & band
    return max(low, min(ticks.nearest(basis), high)) if low <= high else None


def pressure(book: AuctionBook, match: Match | None, band: Band) -> bool | None:
    """True if buyers press beyond the band, False if sellers do. For a book with no price in it."""
    if match is not None:
        return match.prices.low > band.high
    if book.bids.market.orders or book.asks.market.orders:
        return book.excess > 0
    if book.bids.best is not None and book.bids.best.price > band.high:
        return True
    if book.asks.best is not None and book.asks.best.price < band.low:
        return False
    return None
