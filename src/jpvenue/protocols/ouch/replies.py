"""The OUCH message for each event."""

import struct

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.core.units import Instant, since_midnight
from jpvenue.protocols.binary import layout
from jpvenue.protocols.book_ids import GROUP_FIELD
from jpvenue.protocols.ouch import codes, messages

# An acceptance repeats the enter message's own bytes: from token to capacity, then the rest.
_ECHO_END, _MINIMUM_END = 42, 46
_pack_accepted = struct.Struct(">cQ41sQ4sc2s").pack
_pack_replaced = layout(messages.Replaced).pack
_pack_canceled = layout(messages.Canceled).pack
_pack_executed = layout(messages.Executed).pack


def system_event(time: Instant, code: str) -> bytes:
    return messages.SystemEvent(since_midnight(time), code).encode()


def accepted(event: events.OrderAccepted, request: bytes, dead: bool) -> bytes:
    return _pack_accepted(
        b"A",
        since_midnight(event.time),
        request[1:_ECHO_END],
        event.order.number,
        request[_ECHO_END:_MINIMUM_END],
        b"D" if dead else b"L",
        request[_MINIMUM_END:],
    )


def replaced(event: events.OrderReplaced, book: bytes, dead: bool) -> bytes:
    order, terms = event.order, event.order.terms
    return _pack_replaced(
        b"U",
        since_midnight(event.time),
        int(order.client_id),
        codes.SIDE_CODES[terms.side],
        0 if dead else order.leaves,
        book,
        GROUP_FIELD,
        (terms.price or 0) // codes.TENTH,
        messages.DAY if terms.time_in_force == "day" else messages.IMMEDIATE,
        b"P" if terms.post_only else b" ",
        order.number,
        terms.minimum,
        b"D" if dead or not order.leaves else b"L",
        int(event.previous_id),
    )


def canceled(event: events.OrderCanceled) -> bytes:
    if event.problem is not None:
        reason = codes.REJECT_REASONS.get(event.problem.code, b"O")
    else:
        reason = codes.CANCEL_REASONS.get(event.reason, b"O")
    time, token = since_midnight(event.time), int(event.order.client_id)
    return _pack_canceled(b"C", time, token, event.quantity, reason)


def self_trade(event: events.SelfTradePrevented) -> bytes:
    return messages.SelfTradeCanceled(
        since_midnight(event.time),
        int(event.order.client_id),
        event.quantity,
        "M",
        event.prevented,
        event.price // codes.TENTH,
        "A" if event.resting else "R",
    ).encode()


def executed(trade: events.Traded, order: OrderView, resting: bool) -> bytes:
    return _pack_executed(
        b"E",
        since_midnight(trade.time),
        int(order.client_id),
        trade.quantity,
        trade.price // codes.TENTH,
        b"A" if resting else b"R",
        trade.match_id,
    )


def rejected(event: events.OrderRejected) -> bytes:
    reason = codes.REJECT_REASONS.get(event.problem.code, b"O").decode()
    return messages.Rejected(
        since_midnight(event.time), int(event.order.client_id), reason
    ).encode()
