"""Each version and dialect, as data. A test holds them to the dictionaries under spec/."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.layout import Field, Layout
from jpvenue.protocols.fix.reports import (
    BusinessReject,
    CancelReject,
    ExecutionReport,
    Reject,
    SessionStatus,
)
from jpvenue.resources import SPEC

Dialect = Literal["odx", "plain"]


@dataclass(frozen=True)
class Profile:
    begin_string: str
    dictionary: Path  # for the client
    acceptor_dictionary: Path
    layouts: Mapping[type, Layout]


_EXECUTION_REPORT = Layout(
    [
        Field("order_id", 37),
        Field("client_id", 11),
        Field("exec_id", 17),
        Field("status", 39, codes.STATUS),
        Field("symbol", 55),
        Field("side", 54, codes.SIDE),
        Field("quantity", 38),
        Field("price", 44),
        Field("account", 1),
        Field("customer", 109),
        Field("is_copy", 797, {True: "Y"}),
        Field("speed", 8060, codes.SPEED),
        Field("order_type", 40, codes.ORDER_TYPE),
        Field("capacity", 47, codes.CAPACITY),
        Field("time_in_force", 59, codes.TIME_IN_FORCE),
        Field("instructions", 18, codes.INSTRUCTIONS),
        Field("minimum", 110),
        Field("isin_source", 22, {"isin": "4"}),
        Field("isin", 48),
        Field("margin", 544, codes.MARGIN),
        Field("margin_kind", 8214, codes.MARGIN_KIND),
        Field("leaves", 151),
        Field("filled", 14),
        Field("average_price", 6),
        Field("time", 60),
        Field("kind", 20, codes.TRANSACTION),
        Field("busted_exec_id", 19),
        Field("outcome", 150, {**codes.STATUS, "restated": "D"}),
        Field("previous_id", 41),
        Field("last_quantity", 32),
        Field("last_price", 31),
        Field("contra_count", 382),
        Field("contra_participant", 375),
        Field("problem", 103, codes.ORDER_REJECT_REASON),
        Field("text", 58),
        Field("match_id", 880),
        Field("liquidity", 851, {"added": "1", "removed": "2"}),
        Field("cause", 378, codes.RESTATEMENT_REASON),
    ]
)
_CANCEL_REJECT = Layout(
    [
        Field("order_id", 37),
        Field("client_id", 11),
        Field("previous_id", 41),
        Field("status", 39, codes.STATUS),
        Field("time", 60),
        Field("replacing", 434, {False: "1", True: "2"}),
        Field("problem", 102, codes.CHANGE_REJECT_REASON),
        Field("text", 58),
    ]
)
_SESSION_STATUS = Layout(
    [
        Field("market", 336),
        Field("state", 340, codes.SESSION_STATUS),
        Field("is_unsolicited", 325, {True: "Y"}),
        Field("state", 58),
    ]
)
_REJECT = Layout(
    [
        Field("number", 45),
        Field("tag", 371),
        Field("request_type", 372),
        Field("reason", 373, {"missing": "1", "out_of_range": "5"}),
        Field("text", 58),
    ]
)
_BUSINESS_REJECT = Layout(
    [
        Field("number", 45),
        Field("request_type", 372),
        Field("reason", 380, {"unsupported_type": "3"}),
        Field("text", 58),
    ]
)

ODX = Profile(
    "FIX.4.2",
    SPEC / "fix" / "odx.xml",
    SPEC / "fix" / "acceptor" / "FIX42.xml",
    {
        ExecutionReport: _EXECUTION_REPORT,
        CancelReject: _CANCEL_REJECT,
        SessionStatus: _SESSION_STATUS,
        Reject: _REJECT,
        BusinessReject: _BUSINESS_REJECT,
    },
)
# Only what stock FIX 4.2 has.
PLAIN = replace(
    ODX,
    dictionary=SPEC / "fix" / "plain.xml",
    layouts={
        **ODX.layouts,
        ExecutionReport: _EXECUTION_REPORT.without(544, 797, 851, 880, 8060, 8214)
        .recoded(18, {"x": None, "6 x": "6"})
        .recoded(59, {"7": None})
        .recoded(103, dict.fromkeys(["11", "13", "16"], "0"))
        .recoded(378, dict.fromkeys(["12", "99", "100", "102"], "4")),
        CancelReject: _CANCEL_REJECT.recoded(102, dict.fromkeys(["6", "8"], "2")),
    },
)
PROFILES: dict[Dialect, Profile] = {"odx": ODX, "plain": PLAIN}
