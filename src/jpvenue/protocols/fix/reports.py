"""What the venue reports, in named fields. A profile decides how each goes on the wire."""

from typing import ClassVar, Literal

from msgspec import Struct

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
from jpvenue.core.schedule import Phase

Kind = Literal["order", "fill", "bust", "status"]
Pending = Literal["pending_new", "pending_cancel", "pending_replace"]
Outcome = Status | Pending | Literal["restated"]
Cause = CancelReason | Literal["self_trade"]


class ExecutionReport(Struct, gc=False):
    type: ClassVar[str] = "8"
    kind: Kind
    outcome: Outcome  # of this event; in a bust, of the fill
    time: str
    order_id: int | str
    client_id: str
    exec_id: int | str
    status: Status | Pending
    symbol: str
    side: Side
    quantity: int
    leaves: int
    filled: int
    average_price: str
    # The order's other terms
    price: str | None = None
    account: str | None = None
    customer: str | None = None
    speed: Speed | None = None
    order_type: OrderType | None = None
    capacity: Capacity | None = None
    time_in_force: TimeInForce | None = None
    instructions: tuple[bool, bool] | None = None  # post-only, and a raised cap
    minimum: int | None = None
    isin_source: Literal["isin"] | None = None
    isin: str | None = None
    margin: Margin | None = None
    margin_kind: MarginKind | None = None
    # What happened
    previous_id: str | None = None
    last_quantity: int | None = None
    last_price: str | None = None
    match_id: int | None = None
    liquidity: Literal["added", "removed"] | None = None
    contra_count: int | None = None
    contra_participant: str | None = None
    busted_exec_id: int | None = None
    problem: Code | None = None
    cause: Cause | None = None
    text: str | None = None
    is_copy: Literal[True] | None = None


class CancelReject(Struct, gc=False):
    type: ClassVar[str] = "9"
    time: str
    order_id: int | str
    client_id: str | None
    previous_id: str
    status: Status
    replacing: bool
    problem: Code
    text: str


class SessionStatus(Struct, gc=False):
    type: ClassVar[str] = "h"
    market: str
    state: Phase | Literal["Halted"]
    is_unsolicited: Literal[True] | None = True


class Reject(Struct, gc=False):
    type: ClassVar[str] = "3"
    number: int | None
    tag: str
    request_type: str
    reason: Literal["missing", "out_of_range"]
    text: str


class BusinessReject(Struct, gc=False):
    type: ClassVar[str] = "j"
    number: int | None
    request_type: str
    reason: Literal["unsupported_type"]
    text: str


Report = ExecutionReport | CancelReject | SessionStatus | Reject | BusinessReject
