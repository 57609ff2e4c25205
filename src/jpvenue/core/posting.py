"""Brings a ledger up to date from stored events. No market's rule has a say."""

from jpvenue.core import events, mass
from jpvenue.core.commands import CancelOrder, Command, ReplaceOrder
from jpvenue.core.entry import rejected_order
from jpvenue.core.ledger import Ledger
from jpvenue.core.orders import Order, OrderView


def post(ledger: Ledger, command: Command, event: events.Event) -> None:
    match event:
        case events.OrderEvent():
            _post_order(ledger, event)
        case events.Traded():
            ledger.counters.match, ledger.trades[event.match_id] = event.match_id, event
            for view in (event.buy, event.sell):
                _update(ledger, ledger.blotters[view.session].open[view.id], view)
        case events.TradeBusted():
            _post_bust(ledger, event)
        case events.ChangeRejected():
            assert isinstance(command, CancelOrder | ReplaceOrder)
            ledger.blotters[event.session].refuse_change(command, event.problem)
            if event.order is not None:
                ledger.counters.report = event.order.report_id
        case events.MassCancelAnswered():
            ledger.counters.report, blotter = event.report_id, ledger.blotters[event.session]
            if not blotter.is_spent(event.client_id):
                refusal = None if event.count else event.problem
                mass.spend(blotter, event.client_id, refusal, ledger.day)
        case events.CorrectionBooked():
            ledger.counters.match = event.match_id
        case events.DayStarted():
            ledger.begin_day(event.day)
        case events.ParticipantDescribed():
            ledger.participants[event.participant.id] = event.participant
        case events.PolicyDescribed():
            ledger.policy = event.policy


def _post_order(ledger: Ledger, event: events.OrderEvent) -> None:
    view = event.order
    blotter, ledger.counters.report = ledger.blotters[view.session], view.report_id
    match event:
        case events.OrderAccepted():
            ledger.counters.order = view.number
            ledger.open(blotter, view.client_id, view.terms, view.number)
        case events.OrderCanceled() | events.SelfTradePrevented():
            _update(ledger, blotter.open[view.id], view)
        case events.OrderReplaced():
            ledger.counters.order, order = view.number, blotter.open[view.id]
            _update(ledger, order, view)
            if view.leaves and not event.keeps_place:
                order.price, order.priority = view.terms.price, view.number
        case events.OrderRejected() if not blotter.is_spent(view.client_id):
            blotter.rejected[view.client_id] = event.problem
            order = rejected_order(blotter.trader, view.client_id, view.terms)
            blotter.orders[view.client_id] = order


def _post_bust(ledger: Ledger, event: events.TradeBusted) -> None:
    trade = event.trade
    ledger.counters.report = event.sell.report_id
    ledger.busted.add(trade.match_id)
    if ledger.trades.pop(trade.match_id, None):  # the orders of an earlier day's are forgotten
        for view in (event.buy, event.sell):
            order = ledger.blotters[view.session].orders[view.client_id]
            order.busted += trade.quantity
            _update(ledger, order, view)


def _update(ledger: Ledger, order: Order, view: OrderView) -> None:
    blotter, ledger.counters.report = ledger.blotters[view.session], view.report_id
    order.number, order.client_id, order.terms = view.number, view.client_id, view.terms
    order.leaves, order.status = view.leaves, view.status
    order.filled, order.cost = view.filled, view.cost
    blotter.orders[view.client_id] = order
    if not view.leaves:
        blotter.open.pop(view.id, None)
