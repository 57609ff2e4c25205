"""Special quotes: how they start, move, end in an auction, and are withdrawn."""

from jpvenue.core.units import MINUTE
from jpvenue.markets.exchange import itayose
from jpvenue.markets.exchange.floor import Floor
from jpvenue.markets.exchange.itayose import Band
from jpvenue.markets.exchange.state import Quote

_RENEWAL = 3 * MINUTE


def withdraw_if_causeless(floor: Floor) -> None:
    quote = floor.state.quote
    if quote and next(floor.book.side(quote.buying).queues(quote.cause), None) is None:
        floor.show(None)


def open_band(floor: Floor) -> Band:
    """Where an auction may run at once: under a quote, at it or on its near side."""
    band, quote = floor.band(floor.state.basis), floor.state.quote
    if quote is None:
        return band
    return Band(band.low, quote.price) if quote.buying else Band(quote.price, band.high)


def review(floor: Floor, *, renewing: bool = False) -> None:
    """Run an auction if the book allows one, or else quote the side that presses."""
    withdraw_if_causeless(floor)
    state, book = floor.state, floor.book
    whole = floor.band(state.basis)
    band = whole if renewing else open_band(floor)
    if floor.try_auction(band):
        return
    buying = itayose.pressure(book, itayose.find_match(book), band)
    if state.quote is not None and buying in (None, state.quote.buying):
        if not renewing:
            return
        buying = state.quote.buying
    if buying is None:
        return
    side, price = book.side(buying), whole.edge(buying)
    if side.best is not None and not side.market.orders:
        price = min(price, side.best.price) if buying else max(price, side.best.price)
    # An order at R ± W calls for no quote, but one that has led the quote further holds it there.
    cause = floor.past(price, buying) if state.quote is None else price
    if state.quote is not None and state.quote.price == price:
        cause = state.quote.cause
    floor.show(Quote("special", buying, price, floor.ledger.now + _RENEWAL, cause))
