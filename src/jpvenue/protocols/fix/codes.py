"""The value of each FIX field, for each of the engine's words."""

from typing import TypeVar, get_args

from jpvenue.core.events import CancelReason
from jpvenue.core.orders import (
    Capacity,
    Margin,
    MarginKind,
    OrderType,
    Side,
    Speed,
    Status,
    TimeInForce,
)
from jpvenue.core.problems import Code
from jpvenue.protocols.fix.reports import Cause, Flaw, Kind, Outcome, Pending

_Word = TypeVar("_Word")


def inverse(codes: dict[_Word, str]) -> dict[str, _Word]:
    return {code: word for word, code in codes.items()}


SIDE: dict[Side, str] = {"buy": "1", "sell": "2", "short": "5", "short_exempt": "6"}
ORDER_TYPE: dict[OrderType, str] = {
    "market": "1",
    "limit": "2",
    "market_on_close": "5",
    "limit_on_close": "B",
    "funari": "I",
}
TIME_IN_FORCE: dict[TimeInForce, str] = {
    "day": "0",
    "on_open": "2",
    "ioc": "3",
    "fok": "4",
    "on_close": "7",
}
CAPACITY: dict[Capacity, str] = {"agency": "A", "principal": "P"}
MARGIN: dict[Margin, str] = {"cash": "1", "open": "2", "close": "3"}
MARGIN_KIND: dict[MarginKind, str] = {"negotiable": "1", "standardized": "2"}
SPEED: dict[Speed, str] = {
    "none": "1",
    "market_making": "3",
    "arbitrage": "4",
    "directional": "5",
    "other": "6",
}
STATUS: dict[Status | Pending, str] = {
    "new": "0",
    "partial": "1",
    "filled": "2",
    "canceled": "4",
    "replaced": "5",
    "rejected": "8",
    "expired": "C",
    "pending_new": "A",
    "pending_cancel": "6",
    "pending_replace": "E",
}
# By whether the order is post-only, and whether it raises the value cap.
INSTRUCTIONS = {(True, False): "6", (False, True): "x", (True, True): "6 x"}
TRANSACTION: dict[Kind, str] = {"order": "0", "fill": "0", "bust": "1", "status": "3"}
EXEC_TYPE: dict[Outcome, str] = dict([*STATUS.items(), ("restated", "D")])
# From 4.4, these take the place of both tag 20 and the outcome.
EXEC_TYPE_OF_KIND: dict[Kind, str] = {"fill": "F", "bust": "H", "status": "I"}
ORDER_REJECT_REASON: dict[Code, str] = {
    **dict.fromkeys(get_args(Code), "0"),
    "UNKNOWN_SYMBOL": "1",
    "MARKET_CLOSED": "2",
    "MARGIN_HOURS": "2",
    "HALTED": "2",
    "VALUE_CAP": "3",
    "SIZE_LIMIT": "3",
    "UNKNOWN_ORDER": "5",
    "DUPLICATE_CLORDID": "6",
    "UNSUPPORTED": "11",
    "MINIMUM_QUANTITY": "11",
    "BAD_DISPLAY": "11",
    "OFF_TICK": "11",
    "BAD_QUANTITY": "13",
    "LOT_SIZE": "13",
    "PRICE_LIMIT": "16",
}
CHANGE_REJECT_REASON: dict[Code, str] = {
    **dict.fromkeys(get_args(Code), "2"),
    "TOO_LATE": "0",
    "UNKNOWN_ORDER": "1",
    "DUPLICATE_CLORDID": "6",
    "PRICE_LIMIT": "8",
}
RESTATEMENT_REASON: dict[Cause, str] = {
    **dict.fromkeys(get_args(CancelReason), "99"),
    "disconnect": "12",
    "self_trade": "100",
    "margin_ban": "102",
}
SESSION_REJECT_REASON: dict[Flaw, str] = {
    "invalid_tag": "0",
    "missing": "1",
    "misplaced": "2",
    "undefined": "3",
    "empty": "4",
    "out_of_range": "5",
    "bad_format": "6",
    "comp_id": "9",
    "sending_time": "10",
    "bad_type": "11",
    "repeated": "13",
    "out_of_order": "14",
    "group_order": "15",
    "group_count": "16",
    "bad_version": "18",
}
