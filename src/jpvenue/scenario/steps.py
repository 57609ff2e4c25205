"""The steps of a scenario, as a file spells them."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field, structs

from jpvenue.conformance.checks import CHECKS
from jpvenue.core import orders
from jpvenue.core.reference import Name
from jpvenue.inputs import scalars
from jpvenue.inputs.convert import suggestion
from jpvenue.ops.verbs import VERBS
from jpvenue.ops.verbs.faults import Kind

Alias = Annotated[str, Meta(pattern=r"^[!-~]{1,32}$", title="up to 32 plain characters")]
Report = Literal[
    "accepted",
    "partly_filled",
    "filled",
    "replaced",
    "canceled",
    "expired",
    "reduced",
    "rejected",
    "busted",
    "status",
]
Plain = Annotated[str, scalars.plain]
# It stays text, so that a scenario can send a bad one.
Number = Annotated[str, scalars.number_text]
Tags = dict[int, str]


class _Form(Struct, frozen=True, omit_defaults=True):
    pass


class NewOrder(_Form, frozen=True):
    session: Name
    id: Alias
    side: orders.Side
    quantity: Number
    symbol: Plain
    price: Number | None = None
    time_in_force: orders.TimeInForce | None = None
    type: orders.OrderType | None = None
    capacity: orders.Capacity | None = None
    post_only: bool = False
    tags: Tags = field(default_factory=dict)


class Replace(_Form, frozen=True):
    id: Alias
    quantity: Number | None = None
    price: Number | None = None
    tags: Tags = field(default_factory=dict)


class Send(_Form, frozen=True):
    """A FIX request with exactly these fields. Its replies go by the order's `id`."""

    session: Name
    id: Alias
    type: Annotated[str, Meta(pattern=r"^[A-Za-z0-9]{1,2}$", title="a MsgType such as D")]
    tags: Tags


class Wait(_Form, frozen=True):
    session: Name
    kind: Literal["logon", "order", "cancel", "replace"] = field(name="for")
    id: Alias | None = None
    timeout: Decimal | None = None


class Fill(_Form, frozen=True):
    id: Alias
    quantity: Number | None = None
    price: Number | None = None


class Fault(_Form, frozen=True):
    session: Name
    kind: Kind
    seconds: Decimal | None = None
    reason: str | None = None


_FAULTS: dict[Kind, str] = {
    "reject_next": "will reject the next order",
    "reject_cancel": "will reject the next cancel or replace",
    "fill_first": "will fill the order just before its next cancel or replace",
    "pending": "will send a pending report before its next answer",
    "duplicate": "will send the next execution report twice",
    "skip_sequence": "skips a sequence number",
    "garble": "will send its next message with a wrong CheckSum",
    "test_request": "sends a TestRequest",
    "ask_resend": "asks for the client's last messages again",
    "delay": "delays its messages by {} s",
    "silence": "sends nothing for {} s",
    "drop": "cuts the connection, with no Logout",
    "clear": "ends the session's faults",
}


class Heading(_Form, frozen=True):
    """In a plan, the steps from here to the next one are one check."""

    id: Name
    title: str
    cure: str = ""


class Ask(_Form, frozen=True):
    """In a plan, what the order system's user is to do. For `state`, also the right answer."""

    do: Literal["order", "replace", "cancel", "state"]
    id: Alias
    symbol: Plain | None = None
    side: orders.Side | None = None
    quantity: int | None = None
    price: Number | None = None
    time_in_force: orders.TimeInForce | None = None
    type: orders.OrderType | None = None
    post_only: bool | None = None
    minimum: int | None = None
    filled: int | None = None
    open: int | None = None

    def __post_init__(self) -> None:
        needed, optional = _ASK_KEYS[self.do]
        for key in self.__struct_fields__[2:]:
            if getattr(self, key) is None and key in needed:
                raise ValueError(f"`do: {self.do}` needs {key}")
            if getattr(self, key) is not None and key not in needed + optional:
                raise ValueError(f"`do: {self.do}` takes no {key}")
        if self.price is not None:
            scalars.decimal(self.price)


_ASK_KEYS: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "order": (
        ("side", "quantity"),
        ("symbol", "price", "time_in_force", "type", "post_only", "minimum"),
    ),
    "replace": (("quantity", "price"), ()),
    "cancel": ((), ()),
    "state": (("filled",), ("open",)),
}


class Expected(_Form, frozen=True):
    id: Alias
    report: Report | None = None
    session: Name | None = None  # a drop copy; else the order's own
    quantity: Number | None = None
    price: Number | None = None
    filled: Number | None = None
    open: Number | None = None
    reason: str | None = None
    tags: Tags = field(default_factory=dict)


PLAN_ACTIONS = ("check", "ask", "judge", "say")
_ACTIONS = (
    *("order", "replace", "cancel", "send", "wait", "fill", "fault"),
    *("clock", "reset", "pause", "ctl", "include", *PLAN_ACTIONS),
)
_LONGEST_PAUSE = 600


class Step(_Form, frozen=True):
    order: NewOrder | None = None
    replace: Replace | None = None
    cancel: Alias | None = None
    send: Send | None = None
    wait: Wait | None = None
    fill: Fill | None = None
    fault: Fault | None = None
    clock: str | None = None
    reset: str | None = None
    pause: Decimal | None = None
    ctl: str | None = None
    include: str | None = None
    check: Heading | None = None
    ask: Ask | None = None
    judge: str | None = None
    say: str | None = None
    arguments: dict[str, Any] = field(default_factory=dict, name="with")
    shows: dict[str, Any] = field(default_factory=dict)
    expect: tuple[Expected, ...] | None = None
    by_order: bool = False  # only the replies about one order need come as `expect` has them

    def __post_init__(self) -> None:
        if sum(getattr(self, name) is not None for name in _ACTIONS) != 1:
            raise ValueError(f"a step needs exactly one of {', '.join(_ACTIONS)}")
        if self.ctl is not None and self.ctl not in VERBS:
            raise ValueError(f"there is no verb {self.ctl}; {suggestion(self.ctl, VERBS)}")
        if self.judge is not None and self.judge not in (ids := [each.id for each in CHECKS]):
            raise ValueError(f"there is no check {self.judge}; {suggestion(self.judge, ids)}")
        if self.arguments and self.ctl is None:
            raise ValueError("`with` belongs to a ctl step")
        if self.shows and not (self.ctl or self.wait or self.fill):
            raise ValueError("`shows` belongs to a ctl, wait or fill step")
        if not 0 <= (self.pause or 0) <= _LONGEST_PAUSE:
            raise ValueError(f"a pause is from 0 to {_LONGEST_PAUSE} seconds")

    @property
    def entering(self) -> NewOrder | Send | None:
        """Its request, if that names a session for the scenario to log on to."""
        return self.order or self.send

    @property
    def logons(self) -> list[str]:
        """The sessions that the scenario must itself log on to."""
        naming = (self.entering, *(self.expect or ()))
        return [each.session for each in naming if each and each.session]

    @property
    def new_id(self) -> str | None:
        """That of the order that it brings into the scenario."""
        if self.wait is not None:
            return self.wait.id if self.wait.kind == "order" else None
        if self.ask is not None:
            return self.ask.id if self.ask.do == "order" else None
        return self.entering.id if self.entering else None

    @property
    def in_words(self) -> str:
        """What the venue or another client does. Empty for a step that only waits."""
        if (order := self.order) is not None:
            terms = f"{order.side} {order.quantity} of {order.symbol} at {order.price or 'market'}"
            return f"{order.session} enters {order.id}: {terms}."
        if (fill := self.fill) is not None:
            return f"The house fills {fill.quantity or 'the rest'} of {fill.id}."
        if (fault := self.fault) is not None:
            seconds = 1 if fault.seconds is None else fault.seconds
            return f"The venue {_FAULTS[fault.kind].format(seconds)}."
        if self.clock or self.reset:
            return f"The clock moves to {self.clock or f'{self.reset} on the next business day'}."
        if self.ctl is not None:
            given = (f"{key}={value}" for key, value in self.arguments.items())
            return f"The operator runs {' '.join([self.ctl, *given])}."
        if self.replace is not None:
            return f"{self.replace.id} is replaced."
        return f"{self.cancel} is cancelled." if self.cancel else ""

    @property
    def ids(self) -> list[str]:
        naming = (self.replace, self.wait, self.fill, self.ask, *(self.expect or ()))
        return [name for name in (self.cancel, *(each and each.id for each in naming)) if name]


def given(expected: Expected) -> dict[str, str]:
    """What an expectation asks for, with tags by their numbers."""
    asked = structs.asdict(expected)
    asked |= {str(tag): value for tag, value in asked.pop("tags").items()}
    return {key: value for key, value in asked.items() if value is not None and key != "session"}
