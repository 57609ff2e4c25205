"""What is done to many orders at once."""

from collections.abc import Iterable
from datetime import date

from msgspec import structs

from jpvenue.core.commands import MassCancel, MassRequest, MassStatus
from jpvenue.core.entry import duplicate, rejected_order
from jpvenue.core.events import CancelReason, MassCancelAnswered, MassStatusReported
from jpvenue.core.ledger import Blotter, Ledger, Work
from jpvenue.core.listing import Listing
from jpvenue.core.market import Market
from jpvenue.core.orders import Order, Terms
from jpvenue.core.problems import Problem, Rejection


def cancel_each(
    ledger: Ledger, markets: dict[str, Market], orders: Iterable[Order], reason: CancelReason
) -> Work:
    """No book is reviewed until all are off it, so that none of them trades on the way."""
    touched: dict[Listing, None] = {}
    for order in orders:
        listing = markets[order.market].listings[order.terms.symbol]
        touched[listing] = None
        ledger.tracker.turn_to(listing)
        listing.cancel(order, reason)
        yield
    review(ledger, touched)


def review(ledger: Ledger, listings: Iterable[Listing]) -> None:
    for listing in listings:
        ledger.tracker.turn_to(listing)
        listing.review()


def cancel(ledger: Ledger, markets: dict[str, Market], request: MassCancel) -> Work:
    blotter, client_id = ledger.blotters[request.session], request.request_id
    orders: list[Order] = []
    problem: Problem | None = duplicate(client_id)
    if not blotter.is_spent(client_id):
        orders, problem = _cancellable(request, blotter, markets[blotter.trader.market])
        spend(blotter, client_id, None if orders else problem, ledger.day)
    elif request.resent:  # it has had its effect, and must not touch later orders
        was_done = blotter.mass_cancels.get(client_id) == ledger.day
        problem = None if was_done else blotter.rejected.get(client_id, problem)
    ledger.counters.report += 1
    about = request.session, client_id, request.scope, request.symbol, request.side
    ledger.events.append(
        MassCancelAnswered(ledger.now, ledger.counters.report, *about, len(orders), problem)
    )
    yield from cancel_each(ledger, markets, orders, "requested")


def finish_cancel(ledger: Ledger, markets: dict[str, Market], request: MassCancel) -> Work:
    """It has been answered already."""
    blotter = ledger.blotters[request.session]
    orders, _ = _cancellable(request, blotter, markets[blotter.trader.market])
    yield from cancel_each(ledger, markets, orders, "requested")


def spend(blotter: Blotter, client_id: str, refusal: Problem | None, day: date) -> None:
    """Use up a mass cancel's id, for whatever else brings it."""
    blotter.rejected[client_id] = refusal or duplicate(client_id)
    if refusal is None:
        blotter.mass_cancels[client_id] = day


def report(ledger: Ledger, markets: dict[str, Market], request: MassStatus) -> Work:
    blotter, name = ledger.blotters[request.session], request.request_id
    try:
        if not (orders := _named(request, blotter, markets[blotter.trader.market])):
            raise Rejection("UNKNOWN_ORDER", "this session has no such open order")
    except Rejection as rejection:
        terms = Terms(request.symbol or "NONE", request.side or "buy", 0, None)
        view = ledger.view(rejected_order(blotter.trader, "NONE", terms))
        ledger.events.append(MassStatusReported(ledger.now, view, name, 0, True, rejection.problem))
        return
    for order in orders:
        view, is_last = ledger.view(order), order is orders[-1]
        if request.route:
            view = structs.replace(view, terms=structs.replace(view.terms, route=request.route))
        ledger.events.append(MassStatusReported(ledger.now, view, name, len(orders), is_last))
        yield


def _named(request: MassRequest, blotter: Blotter, market: Market) -> list[Order]:
    if request.fault:
        raise Rejection(request.fault.code, request.fault.text)
    if request.symbol is not None:
        market.listing(request.symbol)
    return [
        order
        for order in blotter.open.values()
        if request.symbol in (None, order.terms.symbol)
        and request.side in (None, order.terms.side, "buy" if order.buying else "sell")
    ]


def _cancellable(
    request: MassCancel, blotter: Blotter, market: Market
) -> tuple[list[Order], Problem | None]:
    """With the reason why any others must stay."""
    try:
        named = _named(request, blotter, market)
    except Rejection as rejection:
        return [], rejection.problem
    barred: dict[str, Problem] = {}
    for symbol in dict.fromkeys(order.terms.symbol for order in named):
        try:
            market.listings[symbol].check_cancel()
        except Rejection as rejection:
            barred[symbol] = rejection.problem
    allowed = [order for order in named if order.terms.symbol not in barred]
    return allowed, next(iter(barred.values()), None)
