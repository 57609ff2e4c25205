"""What the venue reports, in named fields. A profile decides how each goes on the wire."""

from typing import Literal

from msgspec import Struct

from jpvenue.core.events import CancelReason
from jpvenue.core.orders import (
    Capacity,
    Margin,
    MarginKind,
    OrderType,
    Party,
    Side,
    Speed,
    Status,
    TimeInForce,
)
from jpvenue.core.problems import Code

Kind = Literal["order", "fill", "bust", "status"]
Pending = Literal["pending_new", "pending_cancel", "pending_replace"]
Outcome = Status | Pending | Literal["restated"]
Cause = CancelReason | Literal["self_trade"]
Flaw = Literal[
    "invalid_tag",
    "missing",
    "misplaced",
    "undefined",
    "empty",
    "out_of_range",
    "bad_format",
    "comp_id",
    "sending_time",
    "bad_type",
    "repeated",
    "out_of_order",
    "group_order",
    "group_count",
    "bad_version",
]


class ContraBroker(Struct, gc=False):
    participant: str


class ExecutionReport(Struct, gc=False):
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
    parties: tuple[Party, ...] | None = None
    # What happened
    previous_id: str | None = None
    last_quantity: int | None = None
    last_price: str | None = None
    match_id: int | None = None
    liquidity: Literal["added", "removed"] | None = None
    contra_brokers: tuple[ContraBroker, ...] | None = None
    busted_exec_id: int | None = None
    problem: Code | None = None
    cause: Cause | None = None
    text: str | None = None
    is_copy: Literal[True] | None = None
    # The question that it answers
    status_request_id: str | None = None
    mass_request_id: str | None = None
    total: int | None = None
    is_last: bool | None = None


class CancelReject(Struct, gc=False):
    time: str
    order_id: int | str
    client_id: str | None
    previous_id: str
    status: Status
    replacing: bool
    problem: Code
    text: str


class MassCancelReport(Struct, gc=False):
    time: str
    id: str
    client_id: str
    scope: str  # as tag 530 has it
    accepted_scope: str  # 0 if it was rejected
    symbol: str | None = None
    side: Side | None = None
    count: int | None = None
    problem: Code | None = None
    text: str | None = None


class Reject(Struct, gc=False):
    number: int | None
    tag: str
    request_type: str
    reason: Flaw
    text: str


class BusinessReject(Struct, gc=False):
    number: int | None
    request_type: str
    reason: Literal["other", "unknown_id", "unknown_symbol", "unsupported_type", "missing"]
    text: str
    request_id: str | None = None


Report = ExecutionReport | CancelReject | MassCancelReport | Reject | BusinessReject
