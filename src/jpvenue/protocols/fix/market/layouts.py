"""The layout of each message about the market, in each version, as the `odx` dialect has it.

Fields in a group are in the standard's order, which some engines insist on.
"""

from collections.abc import Mapping
from typing import get_args

from jpvenue.protocols.fix.layout import Field, Layout, fixed, group
from jpvenue.protocols.fix.market import reports
from jpvenue.protocols.fix.versions import FROM_44, FROM_50, ONLY_42, ONLY_44, UP_TO_44

ENTRY_TYPES: dict[reports.EntryKind, str] = {"bid": "0", "offer": "1", "trade": "2"}
_YES_OR_NO = {True: "Y", False: "N"}
_NO_MIC = "XXXX"  # ISO 10383's code for a market that has none
_SESSION_STATES = {
    "Halted": "1",
    "Open": "2",
    **dict.fromkeys(["Closed", "Break"], "3"),
    **dict.fromkeys(["PreOpen", "PreOpenNCP", "OpeningAuction"], "4"),
    **dict.fromkeys(["PreClose", "PreCloseNCP", "ClosingAuction"], "5"),
}
_CALL_PHASES = [state for state, code in _SESSION_STATES.items() if code in ("4", "5")]
_SECURITY_STATES = {"Halted": "2", "Resumed": "3", "Open": "17", "Closed": "18", "Break": "18"}


def _reasons(otherwise: str | None, **codes: str) -> Mapping[str, str | None]:
    return dict.fromkeys(get_args(reports.Reason), otherwise) | codes


# Prices

_ENTRY_TYPE = [
    Field("kind", 269, ENTRY_TYPES | {"indicative": "4"}, UP_TO_44),
    Field("kind", 269, ENTRY_TYPES | {"indicative": "Q"}, FROM_50),
]
_ENTRY_TERMS = [
    Field("price", 270),
    Field("is_at_market", 270, {True: "0"}, ONLY_42),  # it must have a price
    Field("is_at_market", 40, {True: "1"}, FROM_50),
    Field("quantity", 271),
    Field("date", 272),
    Field("time", 273),
    Field("kind", 286, dict.fromkeys(ENTRY_TYPES) | {"indicative": "5"}, ONLY_44),
    Field("match_id", 1003, None, FROM_50),
    Field("orders", 346),
]
_SNAPSHOT = [
    Field("request_id", 262),
    Field("symbol", 55),
    Field("time", 779, None, FROM_50),
    group("entries", 268, [*_ENTRY_TYPE, *_ENTRY_TERMS]),
]
_CHANGE = [
    Field("action", 279, {"new": "0", "change": "1", "delete": "2"}),
    *_ENTRY_TYPE,
    Field("match_id", 278),
    Field("symbol", 55),
    *_ENTRY_TERMS,
]
_MARKET_DATA_REASONS = _reasons(
    None,
    unknown_symbol="0",
    duplicate_id="1",
    too_many="2",
    request_type="4",
    depth="5",
    update_type="6",
    by_order="7",
    entry_type="8",
)

# Instruments

_ENCODING = Field("is_encoded", 347, {True: "UTF-8", False: None})  # of the header, so it is first
_NAMES = [
    Field("symbol", 55),
    Field("isin", 48),
    Field("isin_source", 22, {"isin": "4"}),
    Field("name", 107),
    Field("encoded_size", 350),
    Field("encoded_name", 351),
]
_TERMS = [
    Field("lower_limit", 1148),
    Field("upper_limit", 1149),
    Field("base_price", 1150),
    Field("lot", 561),
]
_DEFINITION = [
    _ENCODING,
    Field("request_id", 320),
    Field("response_id", 322),
    Field("is_of_a_list", 323, {False: "1", True: "4"}, ONLY_42),
    fixed(323, 1, FROM_44),
    Field("total", 393, None, ONLY_42),
    *_NAMES,
    *(each._replace(versions=UP_TO_44) for each in _TERMS),
    Field("text", 58),
    group("segments", 1310, [fixed(1301, _NO_MIC), Field("market", 1300), *_TERMS], FROM_50),
]
_NO_DEFINITION = [
    Field("request_id", 320),
    Field("request_id", 322),
    Field("reason", 323, _reasons("5", unknown_symbol="6")),
    fixed(393, 0, ONLY_42),
    Field("symbol", 55),
    Field("text", 58),
]
_LIST = [
    _ENCODING,
    Field("request_id", 320),
    Field("response_id", 322),
    fixed(560, 0),
    Field("total", 393),
    Field("is_last", 893, _YES_OR_NO),
    group("securities", 146, [*_NAMES, *_TERMS, Field("text", 58)]),
]
_NO_LIST = [
    Field("request_id", 320),
    Field("request_id", 322),
    Field("reason", 560, _reasons("1", unknown_symbol="2")),
    fixed(393, 0),
    fixed(893, "Y"),
    group("securities", 146, [Field("symbol", 55), Field("text", 58)]),
]

# Status

_SECURITY_STATUS = [
    Field("request_id", 324),
    Field("symbol", 55),
    Field("is_unsolicited", 325, _YES_OR_NO),
    Field("state", 326, _SECURITY_STATES | dict.fromkeys(_CALL_PHASES, "17"), ONLY_42),
    Field("state", 326, _SECURITY_STATES | dict.fromkeys(_CALL_PHASES, "21"), FROM_44),
    Field("upper_limit", 332),
    Field("lower_limit", 333),
    Field("time", 60),
    Field("text", 58),
]
_NO_SECURITY_STATUS = [
    Field("request_id", 324),
    Field("symbol", 55),
    fixed(326, 20),
    Field("text", 58),
]
_MARKET = [
    Field("request_id", 335),
    Field("market", 1300, None, FROM_50),
    Field("market", 336),
]
_SESSION_STATUS = [
    *_MARKET,
    Field("state", 340, _SESSION_STATES),
    Field("is_unsolicited", 325, _YES_OR_NO),
    Field("start", 341),
    Field("end", 345),
    Field("text", 58),
]
_NO_SESSION_STATUS = [
    *_MARKET,
    fixed(340, 6),
    Field("reason", 567, _reasons("99", unknown_market="1")),
    Field("text", 58),
]


def _business_reject(request_type: str) -> list[Field]:
    """In 4.2, neither status message can say why a request is turned down."""
    reasons = _reasons("0", unknown_id="1", unknown_market="1", unknown_symbol="2")
    return [
        Field("number", 45),
        fixed(372, request_type),
        Field("request_id", 379),
        Field("reason", 380, reasons),
        Field("text", 58),
    ]


LAYOUTS = (
    Layout(reports.Snapshot, "W", _SNAPSHOT),
    Layout(reports.Increment, "X", [Field("request_id", 262), group("entries", 268, _CHANGE)]),
    Layout(
        reports.MarketDataDeclined,
        "Y",
        [Field("request_id", 262), Field("reason", 281, _MARKET_DATA_REASONS), Field("text", 58)],
    ),
    Layout(reports.SecurityDefinition, "d", _DEFINITION),
    Layout(reports.DefinitionDeclined, "d", _NO_DEFINITION),
    Layout(reports.SecurityList, "y", _LIST, FROM_44),
    Layout(reports.ListDeclined, "y", _NO_LIST, FROM_44),
    Layout(reports.SecurityStatus, "f", _SECURITY_STATUS),
    Layout(reports.SecurityStatusDeclined, "j", _business_reject("e"), ONLY_42),
    Layout(reports.SecurityStatusDeclined, "f", _NO_SECURITY_STATUS, FROM_44),
    Layout(reports.SessionStatus, "h", _SESSION_STATUS),
    Layout(reports.SessionStatusDeclined, "j", _business_reject("g"), ONLY_42),
    Layout(reports.SessionStatusDeclined, "h", _NO_SESSION_STATUS, FROM_44),
)
