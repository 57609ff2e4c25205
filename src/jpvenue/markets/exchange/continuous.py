"""Continuous trading, which stops where a price would run too far or too fast."""

from jpvenue.core.orders import Order
from jpvenue.core.units import MINUTE, Price
from jpvenue.markets.exchange.floor import Floor
from jpvenue.markets.exchange.itayose import Band
from jpvenue.markets.exchange.state import Quote

_ANCHOR_LIFE = _QUOTE_LIFE = MINUTE


def trade(floor: Floor, incoming: Order) -> Quote | None:
    """Returns the continuous-execution quote that the order's remainder calls for, if any.

    A remainder that is stopped by the quote width alone calls for a special quote instead.
    """
    state, now, opposite = floor.state, floor.ledger.now, floor.book.side(not incoming.buying)
    own_bound: Band | None = None
    while incoming.leaves and (level := opposite.best_within(incoming.price)) is not None:
        bound = own_bound = own_bound or floor.band(state.basis, 2)
        if state.anchor is not None and now < state.anchor_ends:
            bound &= floor.band(state.anchor, 2)
        if state.bound is not None:  # most days have none
            bound = floor.within_bound(bound)
        step, price = floor.band(state.basis), level.price
        reachable = step & bound
        if not reachable.low <= price <= reachable.high:
            rising = price > reachable.high
            if reachable.edge(rising) == step.edge(rising):
                return None
            edge = bound.edge(rising)
            if (binding := floor.bound(rising)) and binding.price == edge:
                return binding
            return Quote("continuous", rising, edge, now + _QUOTE_LIFE, floor.past(edge, rising))
        _fill(floor, incoming, price, min(incoming.leaves, level.quantity))
        if state.anchor is None or now >= state.anchor_ends:
            state.anchor, state.anchor_ends = price, now + _ANCHOR_LIFE
    return None


def _fill(floor: Floor, incoming: Order, price: Price, quantity: int) -> None:
    for resting, share in floor.allocate(not incoming.buying, quantity):
        floor.take(resting, share)
        floor.ledger.trade_with(incoming, resting, price, share)
    floor.record_price(price)
