"""A book as a subscriber sees it, and the entries that take one picture of it to the next."""

from itertools import islice
from typing import NamedTuple

from jpvenue.core.events import Traded
from jpvenue.core.ledger import Ledger
from jpvenue.core.listing import Listing
from jpvenue.core.units import Price, optional_price_text, price_text
from jpvenue.protocols.fix.market.reports import Action, Entry, EntryKind
from jpvenue.protocols.fix.timestamps import timestamp

_Place = tuple[EntryKind, Price | None]  # market orders have no price
_Size = tuple[int, int | None]  # a quantity, and of how many orders
Picture = dict[_Place, _Size]


class Wanted(NamedTuple):
    kinds: frozenset[EntryKind]
    depth: int  # priced levels on each side; 0 is all


def picture_of(listing: Listing, wanted: Wanted) -> Picture:
    """Each side best first."""
    picture: Picture = {}
    kind: EntryKind
    for kind, side in (("bid", listing.book.bids), ("offer", listing.book.asks)):
        if kind in wanted.kinds:
            if side.market.orders:
                picture[kind, None] = side.market.quantity, len(side.market.orders)
            for level in islice(side.levels(), wanted.depth or None):
                picture[kind, level.price] = level.quantity, len(level.orders)
    if "indicative" in wanted.kinds:
        price, quantity = listing.indicative()
        if price is not None:
            picture["indicative", price] = quantity, None
    return picture


def levels(picture: Picture) -> list[Entry]:
    return [_entry(place, size) for place, size in picture.items()]


def changes(old: Picture, new: Picture, symbol: str) -> list[Entry]:
    """Deletions come first, so that the client never holds more levels than it asked for."""
    found = [_entry(place, (None, None), "delete", symbol) for place in old if place not in new]
    for place, size in new.items():
        if (before := old.get(place)) != size:
            found.append(_entry(place, size, "new" if before is None else "change", symbol))
    return found


def trade_entry(trade: Traded, action: Action | None = None) -> Entry:
    """In an increment, a bust is a deletion."""
    date, _, time = timestamp(trade.time).partition("-")
    entry = Entry("trade", price_text(trade.price), trade.quantity, date=date, time=time)
    entry.match_id, entry.action, entry.symbol = trade.match_id, action, trade.buy.terms.symbol
    return entry


def _entry(
    place: _Place,
    size: tuple[int | None, int | None],
    action: Action | None = None,
    symbol: str | None = None,
) -> Entry:
    kind, price = place
    at_market = price is None or None
    return Entry(kind, optional_price_text(price), *size, at_market, action=action, symbol=symbol)


class LastTrades:
    """Finds an instrument's latest standing trade, reading each of the day's trades only once."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._latest: dict[tuple[str, str], int] = {}
        self._read_through = 0

    def of(self, listing: Listing) -> Traded | None:
        if listing.state.last_price is None:
            return None
        trades, key = self._ledger.trades, (listing.market, listing.symbol)
        self._read_on()
        if self._latest.get(key) not in trades:  # it was busted
            self._read_through = 0
            self._read_on()
        return trades.get(self._latest.get(key, 0))

    def _read_on(self) -> None:
        found: dict[tuple[str, str], int] = {}
        for match_id, trade in reversed(self._ledger.trades.items()):
            if match_id <= self._read_through:
                break
            found.setdefault((trade.buy.market, trade.buy.terms.symbol), match_id)
        self._latest |= found
        self._read_through = self._ledger.counters.match
