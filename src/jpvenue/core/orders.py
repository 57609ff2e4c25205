"""An order: what was asked for, where it stands, and the frozen copy that events carry."""

from typing import Literal

from msgspec import Struct, structs

from jpvenue.core.units import Price

Side = Literal["buy", "sell", "short", "short_exempt"]
OrderType = Literal["limit", "market", "market_on_close", "limit_on_close", "funari"]
TimeInForce = Literal["day", "ioc", "fok", "on_open", "on_close"]
Capacity = Literal["agency", "principal"]
Margin = Literal["cash", "open", "close"]
MarginKind = Literal["negotiable", "standardized"]
Speed = Literal["none", "market_making", "arbitrage", "directional", "other"]
Status = Literal["new", "replaced", "partial", "filled", "canceled", "expired", "rejected"]
# How a client addressed an order, as names and values. The engine only carries it to each report.
Route = tuple[tuple[str, str], ...]

# The binary feeds give a quantity four bytes.
MAX_QUANTITY = 2**31 - 1


class SubParty(Struct, frozen=True, array_like=True, gc=False):
    id: str
    kind: str | None


class Party(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    """Someone whom the client names on an order. Like a route, it is only carried."""

    id: str
    source: str | None
    role: str | None
    sub_parties: tuple[SubParty, ...] | None = None


class Terms(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    """What the client asked for. `quantity` is the total for the chain, fills included."""

    symbol: str
    side: Side
    quantity: int
    price: Price | None
    time_in_force: TimeInForce = "day"
    capacity: Capacity = "agency"
    account: str = ""
    post_only: bool = False
    minimum: int = 0
    speed: Speed = "none"
    margin: Margin = "cash"
    margin_kind: MarginKind | None = None
    order_type: OrderType = "limit"
    raised_cap: bool = False
    customer: str = ""
    isin: str = ""
    route: Route = ()
    parties: tuple[Party, ...] | None = None


class Amendment(Struct, frozen=True, omit_defaults=True, gc=False):
    """New terms for an order. Apart from the price, None leaves a term as it is."""

    quantity: int
    price: Price | None
    symbol: str | None = None
    side: Side | None = None
    time_in_force: TimeInForce | None = None
    capacity: Capacity | None = None
    account: str | None = None
    post_only: bool | None = None
    minimum: int | None = None
    speed: Speed | None = None
    margin: Margin | None = None
    margin_kind: MarginKind | None = None
    order_type: OrderType | None = None
    raised_cap: bool | None = None
    customer: str | None = None
    isin: str | None = None
    parties: tuple[Party, ...] | None = None

    def applied_to(self, terms: Terms) -> Terms:
        changes = {name: new for name, new in structs.asdict(self).items() if new is not None}
        changes["price"] = self.price
        return structs.replace(terms, **changes)


class Order(Struct, array_like=True, gc=False):
    """The engine's working copy. A rejected order has the id 0."""

    id: int
    number: int  # on the binary feeds; unlike the id, it changes with each amendment
    session: str
    participant: str
    market: str
    client_id: str
    terms: Terms
    buying: bool
    price: Price | None  # where it stands in the book; None for a market order
    leaves: int
    priority: int  # rises with time; renewed when the order goes to the back
    status: Status = "new"
    filled: int = 0
    cost: int = 0  # the sum of price times quantity over its fills
    busted: int = 0


class OrderView(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    """An order as one report shows it. No two views share a `report_id`."""

    report_id: int
    id: int
    number: int
    session: str
    participant: str
    market: str
    client_id: str
    terms: Terms
    leaves: int
    status: Status = "new"
    filled: int = 0
    cost: int = 0
