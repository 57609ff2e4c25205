"""Terms that the engine only records, so that a day's reports use the ones then in force."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from jpvenue.core.orders import MarginKind
from jpvenue.core.reference import HIGHEST_COUNT, Count, MarketName, Name, Symbol

Amount = Annotated[int, Meta(ge=0, le=HIGHEST_COUNT)]
EDITION = 2


class Fees(Struct, frozen=True):
    basis_points: dict[MarketName, Decimal] = field(default_factory=dict)
    liquidity_provider_discount_percent: Decimal = Decimal(0)
    bust_fee: Amount = 0
    settlement_basis_points: Decimal = Decimal(0)
    basic_fee: Amount = 0

    def __post_init__(self) -> None:
        if not 0 <= self.liquidity_provider_discount_percent <= 100:
            raise ValueError("the discount must be from 0 to 100 percent")
        rates = *self.basis_points.values(), self.settlement_basis_points
        if not all(0 <= rate <= 10_000 for rate in rates):
            raise ValueError("a rate must be from 0 to 10,000 basis points")


class Thresholds(Struct, frozen=True):
    price_move_percent: Decimal = Decimal(10)
    volume_multiple: Decimal = Decimal(5)
    volume_days: Annotated[int, Meta(ge=1, le=250)] = 5
    side_share_percent: Decimal = Decimal(80)
    side_share_trades: Count = 10
    self_trades: Count = 1
    pulled_yen: Count = 10_000_000
    pulled_minutes: Count = 5
    disclosure_days: Annotated[int, Meta(ge=0, le=250)] = 1

    def __post_init__(self) -> None:
        if self.price_move_percent <= 0 or self.volume_multiple <= 0:
            raise ValueError("price_move_percent and volume_multiple must be above 0")
        if not 0 < self.side_share_percent <= 100:
            raise ValueError("side_share_percent must be above 0, and at most 100")


class Policy(Struct, frozen=True):
    fees: Fees = field(default_factory=Fees)
    surveillance: Thresholds = Thresholds()
    edition: int = 1  # of the reports' rules, so that a day's reports never change with a release


class ObligationStep(Struct, frozen=True):
    """It counts only while the obligation still has this quantity and amount."""

    id: str
    quantity: int
    amount: int
    step: Literal["confirmed", "settled", "failed"]
    participant: str = ""  # who confirmed
    deferred_to: date | None = None


class MarginBalance(Struct, frozen=True):
    """In shares."""

    date: date
    participant: Name
    symbol: Symbol
    kind: MarginKind
    buy_balance: Amount
    sell_balance: Amount
