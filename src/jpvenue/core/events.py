"""What the engine did. An event holds all that its report needs, so history is never recomputed.

Events are stored, so tags, field order and defaults are part of the journal's format.
"""

from datetime import date
from typing import Literal

from msgspec import Struct

from jpvenue.core.calendar import Calendar
from jpvenue.core.orders import OrderView, Side
from jpvenue.core.policy import MarginBalance, ObligationStep, Policy
from jpvenue.core.problems import Problem
from jpvenue.core.reference import Instrument, Participant
from jpvenue.core.schedule import Phase
from jpvenue.core.units import Instant, Price

CancelReason = Literal[
    "requested",
    "expired",
    "unfilled",  # what an immediate order could not trade
    "post_only",
    "invalid_replace",
    "disconnect",
    "operator",
    "halt",
    "margin_ban",
    "limits_changed",
    "short_sale",  # what was left of one whose own trade set off the price rule
    "suspension",
]


class _Event(Struct, frozen=True, array_like=True, omit_defaults=True, gc=False):
    time: Instant


class OrderEvent(_Event, frozen=True):
    order: OrderView


class OrderAccepted(OrderEvent, frozen=True, tag="accepted"):
    pass


class OrderRejected(OrderEvent, frozen=True, tag="rejected"):
    problem: Problem


class OrderReplaced(OrderEvent, frozen=True, tag="replaced"):
    previous_id: str
    previous_number: int
    keeps_place: bool = False


class OrderCanceled(OrderEvent, frozen=True, tag="canceled"):
    reason: CancelReason
    quantity: int
    previous_id: str | None = None
    problem: Problem | None = None


class SelfTradePrevented(OrderEvent, frozen=True, tag="self_trade"):
    """`quantity` left this order, so that `prevented` did not trade at `price`."""

    quantity: int
    prevented: int
    price: Price
    resting: bool


class ChangeRejected(_Event, frozen=True, tag="change_rejected"):
    """A cancel or replace was rejected. `order` is None if it is unknown."""

    session: str
    client_id: str | None
    previous_id: str
    replacing: bool
    problem: Problem
    order: OrderView | None


class StatusReported(OrderEvent, frozen=True, tag="status"):
    asked_id: str
    problem: Problem | None = None
    request_id: str | None = None


class MassStatusReported(OrderEvent, frozen=True, tag="mass_status"):
    """Where there is no order, one has the `total` 0, and says why."""

    request_id: str
    total: int
    is_last: bool
    problem: Problem | None = None


class MassCancelAnswered(_Event, frozen=True, tag="mass_cancel"):
    """`count` cancels follow. `problem` says why the other orders, or all, were left."""

    report_id: int
    session: str
    client_id: str
    scope: str
    symbol: str | None
    side: Side | None
    count: int
    problem: Problem | None = None


class Traded(_Event, frozen=True, tag="traded"):
    """`incoming` is the side that took liquidity; an auction has none, and a number instead.

    A `bilateral` trade settles with no central counterparty, and each side is told the other.
    """

    match_id: int
    price: Price
    quantity: int
    buy: OrderView
    sell: OrderView
    incoming: Literal["buy", "sell"] | None
    auction: int = 0
    bilateral: bool = False

    @property
    def resting(self) -> OrderView | None:
        if self.incoming is None:
            return None
        return self.sell if self.incoming == "buy" else self.buy

    def sides(self) -> tuple[tuple[OrderView, OrderView], ...]:
        """Each order with the other, in the order in which they are told: the resting one first."""
        if self.incoming == "buy":
            return (self.sell, self.buy), (self.buy, self.sell)
        return (self.buy, self.sell), (self.sell, self.buy)


class TradeBusted(_Event, frozen=True, tag="busted"):
    """`buy` and `sell` show the orders without the trade."""

    trade: Traded
    buy: OrderView
    sell: OrderView
    at_fault: str | None = None
    reason: str = ""
    venue_at_fault: bool = False


class DayStarted(_Event, frozen=True, tag="day"):
    day: date


class CalendarChanged(_Event, frozen=True, tag="calendar"):
    """Also sent as each day starts, like `ParticipantDescribed` and `InstrumentDescribed`."""

    calendar: Calendar


class ParticipantDescribed(_Event, frozen=True, tag="participant"):
    participant: Participant


class InstrumentDescribed(_Event, frozen=True, tag="instrument"):
    """A unit is worth its price times `face` / 100. `marks` are its flags and restrictions."""

    instrument: Instrument
    reference: Price
    lower_limit: Price
    upper_limit: Price
    lot: int
    face: int = 100
    marks: tuple[str, ...] = ()
    trades_today: bool = True


class MarketPhaseChanged(_Event, frozen=True, tag="market_phase"):
    """`halted` means that every instrument is; `final` that the day's trading is over."""

    market: str
    phase: Phase
    halted: bool
    final: bool


class ListingEvent(_Event, frozen=True):
    market: str
    symbol: str


class HaltChanged(ListingEvent, frozen=True, tag="halt"):
    halted: bool


class DisclosureHalted(ListingEvent, frozen=True, tag="disclosure"):
    """It may have been halted for another cause already."""


class ShortSaleRuleChanged(ListingEvent, frozen=True, tag="short_sale"):
    on: bool


class PhaseChanged(ListingEvent, frozen=True, tag="phase"):
    phase: Phase


class IndicativePriceChanged(ListingEvent, frozen=True, tag="indicative"):
    price: Price | None


class AuctionHeld(ListingEvent, frozen=True, tag="auction"):
    """It follows the auction's trades, and leaves no indicative price."""

    number: int
    price: Price | None
    quantity: int


class QuoteChanged(ListingEvent, frozen=True, tag="quote"):
    """`kind` is None when a quote is taken down."""

    kind: str | None
    buying: bool
    price: Price | None


class CorrectionBooked(ListingEvent, frozen=True, tag="correction"):
    """`side` is the customer's."""

    match_id: int
    participant: str
    side: Literal["buy", "sell"]
    price: Price
    quantity: int


class CorrectionBusted(_Event, frozen=True, tag="correction_busted"):
    booked: CorrectionBooked
    reason: str = ""
    venue_at_fault: bool = False


class MarginBansChanged(ListingEvent, frozen=True, tag="margin_bans"):
    bans: tuple[str, ...]


class ListingFailed(ListingEvent, frozen=True, tag="failed"):
    """Its rules raised an exception, which stopped the venue. The next start halts it."""

    reason: str


class PolicyDescribed(_Event, frozen=True, tag="policy"):
    policy: Policy


class Afterthought(_Event, frozen=True):
    """It is about `day`, which may be over."""

    day: date


class ObligationsAdvanced(Afterthought, frozen=True, tag="obligations"):
    steps: tuple[ObligationStep, ...]


class MarginBalancesReported(Afterthought, frozen=True, tag="balances"):
    balances: tuple[MarginBalance, ...]


class VolumesTallied(Afterthought, frozen=True, tag="volumes"):
    """By market and symbol, as the day ended."""

    volumes: dict[str, dict[str, int]]


class CommandRefused(_Event, frozen=True, tag="refused"):
    reason: str


Event = (
    OrderAccepted
    | OrderRejected
    | OrderReplaced
    | OrderCanceled
    | SelfTradePrevented
    | ChangeRejected
    | StatusReported
    | MassStatusReported
    | MassCancelAnswered
    | Traded
    | TradeBusted
    | DayStarted
    | CalendarChanged
    | ParticipantDescribed
    | InstrumentDescribed
    | MarketPhaseChanged
    | HaltChanged
    | DisclosureHalted
    | ShortSaleRuleChanged
    | PhaseChanged
    | IndicativePriceChanged
    | AuctionHeld
    | QuoteChanged
    | CorrectionBooked
    | CorrectionBusted
    | MarginBansChanged
    | ListingFailed
    | PolicyDescribed
    | ObligationsAdvanced
    | MarginBalancesReported
    | VolumesTallied
    | CommandRefused
)
# Nearly all of a day's events. None of them tells of a halt, a phase, a limit or a quote.
ORDER_FLOW = frozenset({*OrderEvent.__subclasses__(), ChangeRejected, Traded})
