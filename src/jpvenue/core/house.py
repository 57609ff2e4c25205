"""The house: the venue's own participant, which trades with an order when a tester asks."""

from jpvenue.core.commands import FillOrder
from jpvenue.core.events import ParticipantDescribed
from jpvenue.core.ledger import Blotter, Ledger
from jpvenue.core.market import Market
from jpvenue.core.orders import Order, Terms
from jpvenue.core.problems import Refusal, Rejection
from jpvenue.core.reference import HIGHEST_COUNT, HOUSE, Participant, Trader
from jpvenue.core.units import Price, price_text


def trader(market: str, role: str = "") -> Trader:
    name = ":".join(filter(None, (HOUSE, market, role)))
    return Trader(name, HOUSE, market, value_cap=HIGHEST_COUNT, protocol=HOUSE)


def fill(ledger: Ledger, markets: dict[str, Market], command: FillOrder) -> None:
    """Its order passes every check that a client's would. Only priority is set aside."""
    order = _open_order(ledger, command.order_id)
    listing = markets[order.market].listings[order.terms.symbol]
    ledger.tracker.turn_to(listing)
    state, quantity = listing.state, command.quantity or order.leaves
    price = command.price or order.terms.price or state.last_price or listing.reference
    _check_within(order, quantity, price)
    terms = Terms(listing.symbol, "sell" if order.buying else "buy", quantity, price)
    blotter = _admitted(ledger, trader(order.market))
    try:
        listing.check_not_halted()
        listing.check(terms, blotter.trader, None)
    except Rejection as rejection:
        raise Refusal(f"order {order.id} cannot be filled: {rejection.problem.text}") from None
    listing.fill(order, ledger.accept(blotter, f"F{ledger.counters.report}", terms), price)
    listing.review()


def _open_order(ledger: Ledger, order_id: int) -> Order:
    if (order := ledger.open_order(order_id)) is not None:
        return order
    todays = (each for blotter in ledger.blotters.values() for each in blotter.orders.values())
    if (ended := next((each for each in todays if each.id == order_id), None)) is not None:
        raise Refusal(f"order {order_id} has ended: it is {ended.status}")
    raise Refusal(f"no order of today has the OrderID {order_id}; `orders` lists the open ones")


def _check_within(order: Order, quantity: int, price: Price) -> None:
    if quantity > order.leaves:
        raise Refusal(f"order {order.id} has only {order.leaves} open, not {quantity}")
    limit = price if order.terms.order_type == "funari" else order.price or price
    if order.terms.post_only and price != limit:
        raise Refusal(f"order {order.id} is post-only, so it trades only at its own price")
    if price > limit if order.buying else price < limit:
        raise Refusal(
            f"order {order.id} is a {order.terms.side} at {price_text(limit)}, "
            f"so it cannot trade at {price_text(price)}"
        )


def _admitted(ledger: Ledger, house: Trader) -> Blotter:
    if HOUSE not in ledger.participants:
        ledger.participants[HOUSE] = Participant(HOUSE)
        ledger.events.append(ParticipantDescribed(ledger.now, ledger.participants[HOUSE]))
    return ledger.blotters.setdefault(house.id, Blotter(house))
