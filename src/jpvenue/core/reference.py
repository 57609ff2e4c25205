"""Reference data: who may trade, and what."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from jpvenue.core.units import Price

Name = Annotated[
    str,
    Meta(
        pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,31}$",
        title="up to 32 letters, digits, dots, hyphens and underscores",
    ),
]
SYMBOL_FORM = r"^[A-Za-z0-9][A-Za-z0-9.]{0,11}$"
Symbol = Annotated[str, Meta(pattern=SYMBOL_FORM, title="up to 12 letters and digits")]
Isin = Annotated[str, Meta(pattern=r"^[A-Z]{2}[A-Z0-9]{9}[0-9]$", title="a 12-character ISIN")]
MarketName = Annotated[str, Meta(pattern=r"^[a-z]+$", title="the name of a market")]
Address = Annotated[str, Meta(pattern=r"^[!-~]{1,200}$", title="an address with no spaces")]
HIGHEST_COUNT = 10**15  # of yen or of shares, and so the highest value cap
Count = Annotated[int, Meta(ge=1, le=HIGHEST_COUNT)]
SelfTradeMode = Literal["allow", "cancel_newest", "cancel_oldest", "decrement"]
TokenKind = Literal["real_estate", "bond"]
DayOfYear = Annotated[
    str,
    Meta(
        pattern=r"^(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])$", title="a month and day such as 03-24"
    ),
]
TickClass = Literal["topix100", "mid400", "other"]

# The participant behind simulated liquidity and fills on demand, and the `protocol` of its traders.
HOUSE = "LIQUIDITY"
_LONGEST_NAME = 100


class Participant(Struct, frozen=True):
    id: Name
    margin: bool = False
    clears_through: Name | None = None
    liquidity_provider: bool = False
    addresses: dict[Name, Address] = field(default_factory=dict)  # omnibus, by platform


class Trader(Struct, frozen=True):
    """The part of an order-entry session that the rules care about. Caps are in yen."""

    id: str
    participant: str
    market: str
    value_cap: int = 100_000_000
    raised_value_cap: int = 2_500_000_000
    self_trade: SelfTradeMode = "allow"
    open_order_limit: int = 1_000_000
    protocol: str = "fix"
    desk: str = ""

    @property
    def owner(self) -> tuple[str, str, str, str]:
        """What its open orders depend on."""
        return self.protocol, self.participant, self.market, self.desk


class Instrument(Struct, frozen=True, omit_defaults=True):
    """A symbol on one market, as the operator described it."""

    symbol: Symbol
    market: MarketName = "pts"
    reference_price: Price | None = None
    lot: Annotated[int, Meta(ge=1, le=10**6)] | None = None
    isin: Isin | None = None
    liquidity: bool | Literal["active"] = False
    name: str | None = None
    # Shares
    tick_class: TickClass = "other"
    listed_shares: Count | None = None
    standardized_margin: bool = True
    due_for_delisting: bool = False
    short_sale_rule: bool = False
    daily_margin_report: bool = False
    # Security tokens
    kind: TokenKind | None = None
    platform: Name | None = None
    attention: bool = False
    termination: bool = False
    first_trading_date: date | None = None
    last_trading_date: date | None = None
    new_listing: bool = False
    offer_price: Price | None = None
    nav: Price | None = None
    published_price: Price | None = None
    # Bonds
    face: Annotated[int, Meta(ge=1, le=10**10)] | None = None
    coupon_percent: Decimal = Decimal(0)
    coupon_dates: tuple[DayOfYear, ...] = ()
    days_in_year: Annotated[int, Meta(ge=360, le=366)] = 365
    issue_date: date | None = None
    maturity: date | None = None
    issue_price: Price | None = None

    def __post_init__(self) -> None:
        if self.name and (len(self.name) > _LONGEST_NAME or not is_one_line(self.name)):
            raise ValueError(f"a name is one line, of up to {_LONGEST_NAME} characters")
        if not 0 <= self.coupon_percent <= 100:
            raise ValueError("coupon_percent must be from 0 to 100")
        for start, end in (("issue_date", "maturity"), ("first_trading_date", "last_trading_date")):
            if (getattr(self, start) or date.min) > (getattr(self, end) or date.max):
                raise ValueError(f"{start} is after {end}")


def is_one_line(text: str) -> bool:
    return text.replace("\N{IDEOGRAPHIC SPACE}", " ").isprintable()
