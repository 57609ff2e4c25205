"""The reports that each event calls for."""

from collections.abc import Iterator

from msgspec import structs

from jpvenue.core import events
from jpvenue.core.orders import OrderView, Terms
from jpvenue.core.problems import Problem
from jpvenue.core.units import YEN, Instant, price_text
from jpvenue.protocols.fix.codec import as_utf8
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.reports import (
    BusinessReject,
    CancelReject,
    ContraBroker,
    ExecutionReport,
    Kind,
    MassCancelReport,
    Outcome,
    Pending,
)
from jpvenue.protocols.fix.timestamps import timestamp

_AVERAGE_DECIMALS = 6
_UNSOLICITED: dict[events.CancelReason, str] = {
    "unfilled": "UNFILLED: an immediate order does not rest",
    "post_only": "POST_ONLY: it would have traded",
    "invalid_replace": "INVALID_REPLACE: an invalid replace cancels the order",
    "disconnect": "DISCONNECTED: the session's connection ended",
    "operator": "OPERATOR: canceled by the venue's operator",
    "halt": "HALTED: a halt cancels open orders",
    "margin_ban": "MARGIN_BAN: such margin orders are now banned",
    "limits_changed": "PRICE_LIMIT: the order does not fit the new limits or lot",
    "short_sale": "SHORT_SALE: its own trade set off the price rule, which the rest would break",
    "suspension": "SUSPENDED: the participant is suspended from trading",
}


def executions(event: events.Event) -> Iterator[tuple[OrderView, ExecutionReport]]:
    match event:
        case events.OrderAccepted():
            yield event.order, _report(event.order, event.time, "order", "new")
        case events.Traded():
            for order, other in event.sides():
                yield order, _fill(event, order, other)
        case events.OrderCanceled():
            yield event.order, _cancel(event)
        case events.OrderReplaced():
            report = _report(event.order, event.time, "order", "replaced")
            report.previous_id = event.previous_id
            yield event.order, report
        case events.OrderRejected():
            report = _report(event.order, event.time, "order", "rejected")
            yield event.order, _explained(report, event.problem)
        case events.StatusReported():
            yield event.order, _status(event)
        case events.MassStatusReported():
            yield event.order, _mass_status(event)
        case events.SelfTradePrevented():
            yield event.order, _self_trade(event)
        case events.TradeBusted(trade=trade):
            yield event.buy, _bust(event, event.buy, trade.buy)
            yield event.sell, _bust(event, event.sell, trade.sell)


def drop_copy(report: ExecutionReport) -> ExecutionReport:
    copy = structs.replace(report, is_copy=True, speed=report.speed or "none")
    if report.kind == "status":  # the question was another session's
        copy.status_request_id = copy.mass_request_id = copy.total = copy.is_last = None
    return copy


def is_of_an_order(report: ExecutionReport) -> bool:
    """False for the answer to a question about one that does not exist."""
    return report.problem != "UNKNOWN_ORDER" and report.total != 0


def pending_new(answer: ExecutionReport, exec_id: str) -> ExecutionReport:
    """What may go before an order's acceptance or rejection."""
    report = structs.replace(answer, exec_id=exec_id, leaves=answer.quantity)
    report.outcome = report.status = "pending_new"
    report.problem = report.text = None
    return report


def pending_change(
    order: OrderView, time: Instant, state: Pending, client_id: str, exec_id: str
) -> ExecutionReport:
    """What may go before the answer to a cancel or replace. It has the terms that still hold."""
    report = _report(order, time, "order", state)
    report.status, report.exec_id = state, exec_id
    report.client_id, report.previous_id = client_id, order.client_id
    return report


def cancel_reject(event: events.ChangeRejected) -> CancelReject:
    order = event.order
    return CancelReject(
        time=timestamp(event.time),
        order_id=order.id if order and order.id else "NONE",
        client_id=event.client_id,
        previous_id=event.previous_id,
        status=order.status if order else "rejected",
        replacing=event.replacing,
        problem=event.problem.code,
        text=str(event.problem),
    )


def mass_cancel_report(event: events.MassCancelAnswered) -> MassCancelReport:
    time, problem, name = timestamp(event.time), event.problem, f"M{event.report_id}"
    report = MassCancelReport(time, name, event.client_id, event.scope, event.scope)
    report.symbol, report.side = event.symbol, event.side
    if problem and not event.count:
        report.accepted_scope, report.problem, report.text = "0", problem.code, str(problem)
    else:
        report.count = event.count
        report.text = f"{problem}, so some orders stay" if problem else None
    return report


def unsupported_type(number: int | None, kind: str, why: str) -> BusinessReject:
    kind = quotable(kind) or "?"
    text = f"UNSUPPORTED: 35={kind} on this session: {why}"
    return BusinessReject(number, kind, "unsupported_type", text)


def _report(order: OrderView, time: Instant, kind: Kind, outcome: Outcome) -> ExecutionReport:
    terms = order.terms
    report = ExecutionReport(  # by position: so many keywords would slow every report
        kind,
        outcome,
        timestamp(time),
        order.id or "NONE",
        order.client_id,
        order.report_id,
        order.status,
        terms.symbol,
        terms.side,
        terms.quantity,
        order.leaves,
        order.filled,
        _average_price(order) if order.filled else "0",
        None if terms.price is None else price_text(terms.price),
        terms.account or None,
        terms.customer or None,
        None if terms.speed == "none" else terms.speed,
    )
    report.parties = terms.parties or None
    if order.id:  # a rejected order's conditions may never have been understood
        _echo_conditions(report, terms)
    return report


def _echo_conditions(report: ExecutionReport, terms: Terms) -> None:
    report.order_type, report.time_in_force = terms.order_type, terms.time_in_force
    report.capacity, report.minimum = terms.capacity, terms.minimum or None
    report.margin, report.margin_kind = terms.margin, terms.margin_kind
    if terms.post_only or terms.raised_cap:
        report.instructions = (terms.post_only, terms.raised_cap)
    if terms.isin:
        report.isin_source, report.isin = "isin", terms.isin


def _fill(trade: events.Traded, order: OrderView, other: OrderView) -> ExecutionReport:
    report = _of_trade(_report(order, trade.time, "fill", order.status), trade)
    if trade.bilateral:
        report.contra_brokers = (ContraBroker(other.participant),)
    if trade.incoming is not None:
        report.liquidity = "added" if order is trade.resting else "removed"
    return report


def _bust(event: events.TradeBusted, order: OrderView, fill: OrderView) -> ExecutionReport:
    report = _of_trade(_report(order, event.time, "bust", fill.status), event.trade)
    report.busted_exec_id = fill.report_id
    reason = event.reason and f": {as_utf8(event.reason)}"
    report.text = f"BUSTED: the venue canceled trade {event.trade.match_id}{reason}"
    return report


def _of_trade(report: ExecutionReport, trade: events.Traded) -> ExecutionReport:
    report.last_quantity, report.last_price = trade.quantity, price_text(trade.price)
    report.match_id = trade.match_id
    return report


def _cancel(event: events.OrderCanceled) -> ExecutionReport:
    if event.reason == "expired":
        return _report(event.order, event.time, "order", "expired")
    report = _report(event.order, event.time, "order", "canceled")
    if event.reason == "requested":
        report.previous_id = event.previous_id
    else:
        report.cause, report.text = event.reason, str(event.problem or _UNSOLICITED[event.reason])
    return report


def _self_trade(event: events.SelfTradePrevented) -> ExecutionReport:
    order = event.order
    report = _report(order, event.time, "order", "restated" if order.leaves else "canceled")
    report.cause = "self_trade"
    report.text = f"SELF_TRADE: {event.prevented} did not trade at {price_text(event.price)}"
    return report


def _status(event: events.StatusReported) -> ExecutionReport:
    report = _report(event.order, event.time, "status", event.order.status)
    if event.asked_id != event.order.client_id:
        report.previous_id = event.asked_id
    report.status_request_id = event.request_id
    return _explained(report, event.problem) if event.problem else report


def _mass_status(event: events.MassStatusReported) -> ExecutionReport:
    report = _report(event.order, event.time, "status", event.order.status)
    report.mass_request_id, report.total = event.request_id, event.total
    report.is_last = event.is_last
    return _explained(report, event.problem) if event.problem else report


def _explained(report: ExecutionReport, problem: Problem) -> ExecutionReport:
    report.problem, report.text = problem.code, str(problem)
    return report


def _average_price(order: OrderView) -> str:
    scale, divisor = 10**_AVERAGE_DECIMALS, order.filled * YEN
    whole, fraction = divmod((order.cost * scale + divisor // 2) // divisor, scale)
    return f"{whole}.{fraction:0{_AVERAGE_DECIMALS}d}".rstrip("0") if fraction else str(whole)
