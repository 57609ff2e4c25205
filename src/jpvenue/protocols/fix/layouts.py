"""The layout of each answer about an order, in each version, as the `odx` dialect has it."""

from itertools import product
from typing import get_args

from jpvenue.core.problems import Code
from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.layout import Field, Layout, group
from jpvenue.protocols.fix.reports import (
    BusinessReject,
    CancelReject,
    ExecutionReport,
    MassCancelReport,
    Reject,
)
from jpvenue.protocols.fix.versions import FROM_44, FROM_50, ONLY_42, ONLY_44, UP_TO_44

_EXEC_TYPES_FROM_44 = {
    (kind, outcome): codes.EXEC_TYPE_OF_KIND.get(kind) or codes.EXEC_TYPE[outcome]
    for kind, outcome in product(codes.TRANSACTION, codes.EXEC_TYPE)
    if kind != "order" or outcome not in ("partial", "filled")
}
_STATUS = [
    Field("status", 39, codes.STATUS, ONLY_42),
    Field("status", 39, codes.STATUS | {"replaced": "0"}, FROM_44),
]
_PARTY = [
    Field("id", 448),
    Field("source", 447),
    Field("role", 452),
    group("sub_parties", 802, [Field("id", 523), Field("kind", 803)]),
]
_EXECUTION_REPORT = [
    Field("order_id", 37),
    Field("client_id", 11),
    Field("exec_id", 17),
    *_STATUS,
    Field("symbol", 55),
    Field("side", 54, codes.SIDE),
    Field("quantity", 38),
    Field("price", 44),
    Field("account", 1),
    Field("customer", 109),
    Field("is_copy", 797, {True: "Y"}),
    Field("speed", 8060, codes.SPEED),
    Field("order_type", 40, codes.ORDER_TYPE),
    Field("capacity", 47, codes.CAPACITY, ONLY_42),
    Field("capacity", 528, codes.CAPACITY, FROM_44),
    Field("time_in_force", 59, codes.TIME_IN_FORCE),
    Field("instructions", 18, codes.INSTRUCTIONS),
    Field("minimum", 110),
    Field("isin_source", 22, {"isin": "4"}),
    Field("isin", 48),
    Field("margin", 544, codes.MARGIN),
    Field("margin_kind", 8214, codes.MARGIN_KIND),
    group("parties", 453, _PARTY, FROM_44),
    Field("leaves", 151),
    Field("filled", 14),
    Field("average_price", 6),
    Field("time", 60),
    Field("kind", 20, codes.TRANSACTION, ONLY_42),
    Field("busted_exec_id", 19),
    Field("outcome", 150, codes.EXEC_TYPE, ONLY_42),
    Field(("kind", "outcome"), 150, _EXEC_TYPES_FROM_44, FROM_44),
    Field("previous_id", 41),
    Field("last_quantity", 32),
    Field("last_price", 31),
    group("contra_brokers", 382, [Field("participant", 375)]),
    Field("problem", 103, codes.ORDER_REJECT_REASON, UP_TO_44),
    Field("problem", 103, codes.ORDER_REJECT_REASON | {"OFF_TICK": "18"}, FROM_50),
    Field("text", 58),
    Field("match_id", 880),
    Field("liquidity", 851, {"added": "1", "removed": "2"}),
    Field("cause", 378, codes.RESTATEMENT_REASON),
    Field("status_request_id", 790, None, FROM_44),
    Field("mass_request_id", 584, None, FROM_44),
    Field("total", 911, None, FROM_44),
    Field("is_last", 912, {False: "N", True: "Y"}, FROM_44),
]
_CANCEL_REJECT = [
    Field("order_id", 37),
    Field("client_id", 11),
    Field("previous_id", 41),
    *_STATUS,
    Field("time", 60),
    Field("replacing", 434, {False: "1", True: "2"}),
    Field("problem", 102, codes.CHANGE_REJECT_REASON, UP_TO_44),
    Field("problem", 102, codes.CHANGE_REJECT_REASON | {"OFF_TICK": "18"}, FROM_50),
    Field("text", 58),
]
_MASS_REASONS = dict.fromkeys(get_args(Code), "99") | {"UNSUPPORTED": "0", "UNKNOWN_SYMBOL": "1"}
_MASS_CANCEL_REPORT = [
    Field("id", 37),
    Field("client_id", 11),
    Field("id", 1369, None, FROM_50),
    Field("scope", 530),
    Field("accepted_scope", 531),
    Field("problem", 532, _MASS_REASONS),
    Field("count", 533),
    Field("symbol", 55),
    Field("side", 54, codes.SIDE),
    Field("time", 60),
    Field("text", 58),
]


def _flaws_up_to(highest: int) -> dict[str, str]:
    """Any other is told as an incorrect value."""
    reasons = codes.SESSION_REJECT_REASON.items()
    return {flaw: code if int(code) <= highest else "5" for flaw, code in reasons}


_REJECT = [
    Field("number", 45),
    Field("tag", 371),
    Field("request_type", 372),
    Field("reason", 373, _flaws_up_to(11), ONLY_42),
    Field("reason", 373, _flaws_up_to(17), ONLY_44),
    Field("reason", 373, codes.SESSION_REJECT_REASON, FROM_50),
    Field("text", 58),
]
_BUSINESS_REASONS = {
    "other": "0",
    "unknown_id": "1",
    "unknown_symbol": "2",
    "unsupported_type": "3",
    "missing": "5",
}
_BUSINESS_REJECT = [
    Field("number", 45),
    Field("request_type", 372),
    Field("request_id", 379),
    Field("reason", 380, _BUSINESS_REASONS),
    Field("text", 58),
]
LAYOUTS = (
    Layout(ExecutionReport, "8", _EXECUTION_REPORT),
    Layout(CancelReject, "9", _CANCEL_REJECT),
    Layout(MassCancelReport, "r", _MASS_CANCEL_REPORT, FROM_44),
    Layout(Reject, "3", _REJECT),
    Layout(BusinessReject, "j", _BUSINESS_REJECT),
)
