"""The two ways in which the engine says no: to a client's request, and to an operator."""

from typing import Literal

from msgspec import Struct

Code = Literal[
    "UNKNOWN_SYMBOL",
    "MARKET_CLOSED",
    "MARGIN_HOURS",
    "HALTED",
    "VALUE_CAP",
    "SIZE_LIMIT",
    "DUPLICATE_CLORDID",
    "UNSUPPORTED",
    "MINIMUM_QUANTITY",
    "BAD_PRICE",
    "OFF_TICK",
    "BAD_QUANTITY",
    "LOT_SIZE",
    "PRICE_LIMIT",
    "SHORT_SALE",
    "MARGIN_NOT_ALLOWED",
    "RESTRICTED",
    "SELF_MATCH",
    "INJECTED",
    "THROTTLED",
    "OPEN_ORDER_LIMIT",
    "BAD_FIELD",
    "BAD_DISPLAY",
    "FIRM_NOT_ALLOWED",
    "NO_PERMISSION",
    "UNKNOWN_ORDER",
    "TOO_LATE",
    "STALE_CLORDID",
    "NOT_AMENDABLE",
]


class Problem(Struct, frozen=True, array_like=True, gc=False):
    """Why a request was rejected. Clients may rely on the code; the text gives the numbers."""

    code: Code
    text: str

    def __str__(self) -> str:
        return f"{self.code}: {self.text}"


class Rejection(Exception):
    """A client's request breaks a rule. Raised before anything has changed."""

    def __init__(self, code: Code, text: str) -> None:
        self.problem = Problem(code, text)


class Refusal(Exception):
    """An operator's command cannot be carried out. Raised before anything has changed."""
