"""The bodies of the messages that report events, in either dialect."""

from collections.abc import Iterator
from typing import NamedTuple

from jpvenue.core import events
from jpvenue.core.orders import OrderView, Terms
from jpvenue.core.problems import Problem
from jpvenue.core.units import YEN, price_text
from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.codec import timestamp

_AVERAGE_DECIMALS = 6
_HIGHEST_STOCK_ORDER_REASON = 8
_HIGHEST_STOCK_CHANGE_REASON = 3
_BROKER_OPTION = 4


class Execution(NamedTuple):
    """One execution report, with the fields that set it apart in each dialect."""

    order: OrderView
    time: int
    odx: str
    plain: str
    is_fill: bool = False  # or a bust
    is_copied: bool = True


def executions(event: events.Event) -> Iterator[Execution]:
    match event:
        case events.OrderAccepted():
            yield _alike(event.order, event.time, "20=0\x01150=0\x01")
        case events.Traded():
            for order, other in event.sides():
                yield _fill(event, order, other)
        case events.OrderCanceled():
            yield _cancel(event)
        case events.OrderReplaced():
            yield _alike(event.order, event.time, f"20=0\x01150=5\x0141={event.previous_id}\x01")
        case events.OrderRejected():
            yield _rejection(event.order, event.time, "20=0\x01150=8\x01", event.problem)
        case events.StatusReported():
            yield _status(event)
        case events.SelfTradePrevented():
            text = f"SELF_TRADE: {event.prevented} did not trade at {price_text(event.price)}"
            kind = "D" if event.order.leaves else "4"
            yield _unsolicited(event.order, event.time, kind, codes.SELF_TRADE, text)
        case events.TradeBusted(trade=trade):
            yield _bust(event, event.buy, trade.buy)
            yield _bust(event, event.sell, trade.sell)


def execution_report(execution: Execution, plain: bool, drop_copy: bool = False) -> str:
    order = execution.order
    terms = order.terms
    average = _average_price(order) if order.filled else "0"
    return (
        f"37={order.id or 'NONE'}\x0111={order.client_id}\x0117={order.report_id}\x01"
        f"39={codes.STATUS[order.status]}\x0155={terms.symbol}\x0154={codes.SIDE[terms.side]}\x01"
        f"38={terms.quantity}\x01{_echo(terms, plain, drop_copy, accepted=order.id != 0)}"
        f"151={order.leaves}\x0114={order.filled}\x016={average}\x01"
        f"60={timestamp(execution.time)}\x01{execution.plain if plain else execution.odx}"
    )


def change_reject(event: events.ChangeRejected, plain: bool) -> str:
    reason = codes.CHANGE_REJECT_REASON.get(event.problem.code, 2)
    if plain and reason > _HIGHEST_STOCK_CHANGE_REASON:
        reason = 2
    order = event.order
    return (
        f"37={order.id if order and order.id else 'NONE'}\x0111={event.client_id}\x01"
        f"41={event.previous_id}\x0139={codes.STATUS[order.status if order else 'rejected']}\x01"
        f"60={timestamp(event.time)}\x01434={2 if event.replacing else 1}\x01102={reason}\x01"
        f"58={event.problem}\x01"
    )


def session_status(event: events.MarketPhaseChanged) -> str:
    halted = event.halted and event.phase != "Closed"
    status, name = (1, "Halted") if halted else (codes.SESSION_STATUS[event.phase], event.phase)
    return f"336={event.market}\x01340={status}\x01325=Y\x0158={name}\x01"


def _alike(order: OrderView, time: int, fields: str) -> Execution:
    return Execution(order, time, fields, fields)


def _fill(trade: events.Traded, order: OrderView, other: OrderView) -> Execution:
    plain = f"20=0\x01150={codes.STATUS[order.status]}\x01{_last(trade)}"
    if trade.bilateral:
        plain += f"382=1\x01375={other.participant}\x01"
    odx = f"{plain}880={trade.match_id}\x01"
    if trade.incoming is not None:
        odx += "851=1\x01" if order is trade.resting else "851=2\x01"
    return Execution(order, trade.time, odx, plain, is_fill=True)


def _bust(event: events.TradeBusted, order: OrderView, fill: OrderView) -> Execution:
    trade = event.trade
    plain = (
        f"20=1\x0119={fill.report_id}\x01150={codes.STATUS[fill.status]}\x01{_last(trade)}"
        f"58=BUSTED: the venue canceled trade {trade.match_id}\x01"
    )
    return Execution(order, event.time, f"{plain}880={trade.match_id}\x01", plain, is_fill=True)


def _last(trade: events.Traded) -> str:
    return f"32={trade.quantity}\x0131={price_text(trade.price)}\x01"


def _cancel(event: events.OrderCanceled) -> Execution:
    if event.reason == "expired":
        return _alike(event.order, event.time, "20=0\x01150=C\x01")
    if event.reason == "requested":
        previous = f"41={event.previous_id}\x01" if event.previous_id else ""
        return _alike(event.order, event.time, f"20=0\x01150=4\x01{previous}")
    reason, text = codes.UNSOLICITED[event.reason]
    return _unsolicited(event.order, event.time, "4", reason, str(event.problem or text))


def _unsolicited(order: OrderView, time: int, kind: str, reason: int, text: str) -> Execution:
    common = f"20=0\x01150={kind}\x0158={text}\x01"
    return Execution(order, time, f"{common}378={reason}\x01", f"{common}378={_BROKER_OPTION}\x01")


def _rejection(order: OrderView, time: int, head: str, problem: Problem) -> Execution:
    reason = codes.ORDER_REJECT_REASON.get(problem.code, 0)
    stock = reason if reason <= _HIGHEST_STOCK_ORDER_REASON else 0
    text = f"58={problem}\x01"
    return Execution(order, time, f"{head}103={reason}\x01{text}", f"{head}103={stock}\x01{text}")


def _status(event: events.StatusReported) -> Execution:
    order = event.order
    head = f"20=3\x01150={codes.STATUS[order.status]}\x01"
    if event.asked_id != order.client_id:
        head += f"41={event.asked_id}\x01"
    if event.problem:
        of_an_order = event.problem.code != "UNKNOWN_ORDER"
        return _rejection(order, event.time, head, event.problem)._replace(is_copied=of_an_order)
    return _alike(order, event.time, head)


def _average_price(order: OrderView) -> str:
    scale, divisor = 10**_AVERAGE_DECIMALS, order.filled * YEN
    whole, fraction = divmod((order.cost * scale + divisor // 2) // divisor, scale)
    return f"{whole}.{fraction:0{_AVERAGE_DECIMALS}d}".rstrip("0") if fraction else str(whole)


def _echo(terms: Terms, plain: bool, drop_copy: bool, accepted: bool) -> str:
    """A rejected order's conditions may never have been understood, so they are not echoed."""
    text = "" if terms.price is None else f"44={price_text(terms.price)}\x01"
    if terms.account:
        text += f"1={terms.account}\x01"
    if terms.customer:
        text += f"109={terms.customer}\x01"
    if not plain:
        if drop_copy:
            text += "797=Y\x01"
        if drop_copy or terms.speed != "none":
            text += f"8060={codes.SPEED[terms.speed]}\x01"
    if not accepted:
        return text
    text += f"40={codes.ORDER_TYPE[terms.order_type]}\x0147={codes.CAPACITY[terms.capacity]}\x01"
    if not plain or terms.time_in_force != "on_close":
        text += f"59={codes.TIME_IN_FORCE[terms.time_in_force]}\x01"
    raised = terms.raised_cap and not plain
    if terms.post_only or raised:
        text += f"18={' '.join('6' * terms.post_only + 'x' * raised)}\x01"
    if terms.minimum:
        text += f"110={terms.minimum}\x01"
    if terms.isin:
        text += f"22=4\x0148={terms.isin}\x01"
    if not plain:
        text += f"544={codes.MARGIN[terms.margin]}\x01"
        if terms.margin_kind:
            text += f"8214={codes.MARGIN_KIND[terms.margin_kind]}\x01"
    return text
