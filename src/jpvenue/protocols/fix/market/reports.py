"""What the venue tells of the market, in named fields. None of it names anyone."""

from collections.abc import Sequence
from typing import Literal, Self

from msgspec import Struct

from jpvenue.core.schedule import Phase

EntryKind = Literal["bid", "offer", "trade", "indicative"]
Action = Literal["new", "change", "delete"]
State = Phase | Literal["Halted", "Resumed"]
Reason = Literal[
    "unknown_symbol",
    "unknown_market",
    "unknown_id",
    "duplicate_id",
    "too_many",
    "request_type",  # this and the rest name an option that is not offered
    "depth",
    "update_type",
    "by_order",
    "entry_type",
]


class Entry(Struct, gc=False):
    """A price level, a trade, or the indicative price."""

    kind: EntryKind
    price: str | None
    quantity: int | None
    orders: int | None = None
    is_at_market: Literal[True] | None = None
    match_id: int | None = None
    date: str | None = None
    time: str | None = None
    # In an increment
    action: Action | None = None
    symbol: str | None = None


class Snapshot(Struct, gc=False):
    symbol: str
    time: str
    entries: Sequence[Entry]
    request_id: None = None  # one body serves many subscribers, and each puts its id in front


class Increment(Struct, gc=False):
    entries: Sequence[Entry]
    request_id: None = None


class Security(Struct, gc=False):
    market: str
    symbol: str
    lot: int
    base_price: str
    lower_limit: str
    upper_limit: str
    text: str
    isin: str | None
    isin_source: Literal["isin"] | None
    name: str | None  # if it is ASCII
    encoded_size: int | None
    encoded_name: str | None

    @property
    def segments(self) -> tuple[Self]:
        """From 5.0, a definition has its terms in a group, by market."""
        return (self,)

    @property
    def is_encoded(self) -> bool:
        return self.encoded_name is not None


class SecurityDefinition(Security, gc=False):
    request_id: str
    response_id: str
    total: int
    is_of_a_list: bool


class SecurityList(Struct, gc=False):
    request_id: str
    response_id: str
    total: int
    is_last: bool
    securities: Sequence[Security]
    is_encoded: bool


class SecurityStatus(Struct, gc=False):
    symbol: str
    state: State
    lower_limit: str
    upper_limit: str
    text: str
    time: str = ""
    request_id: str | None = None
    is_unsolicited: bool = False


class SessionStatus(Struct, gc=False):
    market: str
    state: State
    text: str
    start: str | None = None
    end: str | None = None
    request_id: str | None = None
    is_unsolicited: bool = True


class Declined(Struct, gc=False):
    """Each kind of request has a subclass, since each is turned down in a message of its own."""

    number: int | None
    request_id: str
    market: str
    symbol: str
    reason: Reason
    text: str

    @property
    def securities(self) -> tuple[Self]:
        """A list can give a text only in an entry."""
        return (self,)


class MarketDataDeclined(Declined, gc=False):
    pass


class ListDeclined(Declined, gc=False):
    pass


class DefinitionDeclined(Declined, gc=False):
    pass


class SecurityStatusDeclined(Declined, gc=False):
    pass


class SessionStatusDeclined(Declined, gc=False):
    pass


MarketReport = SecurityDefinition | SecurityList | SecurityStatus | SessionStatus | Declined
