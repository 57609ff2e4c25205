"""Rules common to listed shares: daily limits, margin trading, and the short-sale trigger."""

from collections.abc import Iterable
from datetime import date
from typing import Any, ClassVar, Literal

from msgspec import field

from jpvenue.core import commands
from jpvenue.core.commands import Deferrable, ListingCommand, MarginBan
from jpvenue.core.events import Event, MarginBansChanged, ShortSaleRuleChanged
from jpvenue.core.ledger import Work
from jpvenue.core.listing import Listing
from jpvenue.core.listing_state import ListingState, toggled
from jpvenue.core.orders import MAX_QUANTITY, Order, Terms
from jpvenue.core.problems import Refusal, Rejection
from jpvenue.core.reference import Instrument, Trader
from jpvenue.core.schedule import NIGHT
from jpvenue.core.tables import Bands
from jpvenue.core.units import YEN, Price, price_text
from jpvenue.markets import rule_tables, short_sales

LIMIT_WIDTHS = rule_tables.load(Bands, "shares", "limits")["width"]
USUAL_LOT = 100
_HIGHEST_PRICE = 100_000_000 * YEN  # with its limits, this fits the binary feeds' four bytes
Limit = Literal["down", "up"]


class ShareState(ListingState, kw_only=True):
    earlier_price: Price | None = None  # the last that differs from `last_price`
    short_sale_rule: bool = False
    short_sale_base: Price | None = None  # where it is not the day's base price
    triggered_today: bool = False
    triggered_before: bool = False  # so that the day began with the rule on
    margin_bans: list[MarginBan] = field(default_factory=list)


class ShareListing(Listing):
    own_keys: ClassVar[tuple[str, ...]] = (
        *("tick_class", "listed_shares", "standardized_margin"),
        *("due_for_delisting", "short_sale_rule", "daily_margin_report"),
    )
    state: ShareState
    state_type: ClassVar[type[ShareState]] = ShareState
    base_prices = range(YEN, _HIGHEST_PRICE + 1)

    # Derived from the state by `derive`.
    trigger_price: Price
    margin_bans: list[MarginBan]

    @classmethod
    def first_state(cls, spec: Instrument, today: date) -> ShareState:
        price = spec.reference_price
        if price is None:
            raise Refusal(f"{spec.symbol} needs a reference_price")
        if price not in cls.base_prices or price % (YEN // 10):
            raise Refusal(
                f"the base price {price_text(price)} must be from 1 to "
                f"{price_text(_HIGHEST_PRICE)}, in tenths of a yen"
            )
        on = spec.short_sale_rule
        return cls.state_type(spec=spec, reference=price, short_sale_rule=on, triggered_before=on)

    def with_primary(self) -> list["ShareListing"]:
        """Itself, then any primary listing. Read only its `state`: it may not have derived yet."""
        return [self, self.primary] if isinstance(self.primary, ShareListing) else [self]

    def derive(self) -> None:
        """All but the limits and the lot, which each market adds."""
        listings = self.with_primary()
        self.ticks = self.tick_table()
        self.trigger_price = short_sales.trigger_price(self.short_sale_base)
        self.margin_bans = sorted({ban for each in listings for ban in each.state.margin_bans})
        shares = self.spec.listed_shares or listings[-1].spec.listed_shares
        self.largest_order = shares * self.largest_order_percent // 100 if shares else MAX_QUANTITY

    @property
    def short_sale_base(self) -> Price:
        return self.state.short_sale_base or self.reference

    @property
    def is_unpriced(self) -> bool:
        """A new listing, before its first price."""
        return False

    def widened_to(self, limit: Limit) -> Price:
        """0 if that side has the table's width."""
        return (self.state.width_up if limit == "up" else self.state.width_down) or 0

    def width(self, limit: Limit) -> Price:
        widened = (each.widened_to(limit) for each in self.with_primary())
        return max(LIMIT_WIDTHS.at(self.reference), *widened)

    def check_widths(self, command: commands.SetLimitWidths) -> None:
        usual = LIMIT_WIDTHS.at(self.reference)
        for width in (command.down, command.up):
            if width is not None and not usual <= width <= _HIGHEST_PRICE:
                raise Refusal(
                    f"a limit on {self.market} can only be widened: give a width from "
                    f"{price_text(usual)} to {price_text(_HIGHEST_PRICE)}"
                )

    def reset_short_sale_rule(self, on: bool) -> None:
        """For a new day. The rule waits out a day that held no session."""
        state = self.state
        state.short_sale_rule = on or (state.short_sale_rule and state.period == NIGHT)
        state.triggered_before, state.triggered_today = state.short_sale_rule, False
        state.earlier_price = state.short_sale_base = None

    # Trades

    def fill(self, order: Order, house: Order, price: Price) -> None:
        """A trade is at the resting order's price, so at any other it is the house that rests."""
        incoming, resting = (house, order) if price == order.price else (order, house)
        self.take(order, house.leaves)
        self.ledger.trade_with(incoming, resting, price, house.leaves)
        self.record_price(price)

    def record_price(self, price: Price) -> None:
        state = self.state
        if price != state.last_price:
            state.earlier_price, state.last_price = state.last_price, price
        if price <= self.trigger_price:
            state.triggered_today = True
            self.impose_short_sale_rule()

    def impose_short_sale_rule(self) -> None:
        if not self.state.short_sale_rule:
            self.state.short_sale_rule = True
            self.ledger.events.append(self._short_sale_state())

    def recall_prices(self, latest_first: Iterable[Price]) -> None:
        prices = iter(latest_first)
        self.state.last_price = last = next(prices, None)
        self.state.earlier_price = next((price for price in prices if price != last), None)

    # Checks

    def check_margin(self, terms: Terms, trader: Trader) -> None:
        if terms.margin_kind is None:
            raise Rejection("MARGIN_NOT_ALLOWED", "say whether it is negotiable or standardized")
        if not self.ledger.participants[trader.participant].margin:
            raise Rejection("MARGIN_NOT_ALLOWED", f"{trader.participant} may not trade on margin")
        if terms.margin == "close":
            return
        for spec in (each.spec for each in self.with_primary()):
            if terms.margin_kind == "standardized" and not spec.standardized_margin:
                raise Rejection("MARGIN_NOT_ALLOWED", f"{self.symbol} has no standardized margin")
            if terms.margin_kind == "negotiable" and spec.due_for_delisting:
                raise Rejection("MARGIN_NOT_ALLOWED", f"{self.symbol} is due for delisting")
        for ban in self.margin_bans:
            if _is_banned(terms, ban):
                banned = ban.replace("_", " ")
                raise Rejection("MARGIN_NOT_ALLOWED", f"new {banned} of {self.symbol} are banned")

    def check_uptick(self, price: Price) -> None:
        state, base = self.state, self.short_sale_base
        short_sales.check_uptick(price, state.last_price or base, state.earlier_price or base)

    # The operator

    def operate(self, command: ListingCommand) -> Work:
        match command:
            case commands.SetMarginBan(ban=ban):
                self.state.margin_bans = toggled(self.state.margin_bans, ban, command.on)
                self.derive()
                yield from self.enforce_margin_bans()
                yield from self.lead_followers()
            case commands.DeclareSplit():
                self.declare(command)
            case commands.SetShortSaleRule(next_day=True):
                self.state.tomorrow.append(command)
            case commands.SetShortSaleRule():
                self.apply(command)
                self.ledger.events.append(self._short_sale_state())
            case _:
                yield from super().operate(command)

    def enforce_margin_bans(self) -> Work:
        self.ledger.events.append(self._margin_bans())
        if bans := self.margin_bans:
            yield from self.cancel_all(
                "margin_ban", lambda order: any(_is_banned(order.terms, ban) for ban in bans)
            )

    def apply(self, command: Deferrable) -> None:
        if isinstance(command, commands.SetShortSaleRule):
            self.state.short_sale_rule = command.on
        else:
            super().apply(command)

    def adopt(self, spec: Instrument) -> None:
        if spec.short_sale_rule != self.spec.short_sale_rule:
            self.state.short_sale_rule = self.state.triggered_before = spec.short_sale_rule
        super().adopt(spec)

    # Telling the world

    def conditions(self) -> list[Event]:
        state = self.state
        events = [self._short_sale_state()] if state.short_sale_rule else []
        return events + ([self._margin_bans()] if self.margin_bans else [])

    def _margin_bans(self) -> Event:
        bans = tuple(self.margin_bans)
        return MarginBansChanged(self.ledger.now, self.market, self.symbol, bans)

    def _short_sale_state(self) -> Event:
        on = self.state.short_sale_rule
        return ShortSaleRuleChanged(self.ledger.now, self.market, self.symbol, on)

    def details(self) -> dict[str, Any]:
        return super().details() | {
            "short_sale_rule": self.state.short_sale_rule,
            "margin_bans": self.margin_bans,
        }


def _is_banned(terms: Terms, ban: MarginBan) -> bool:
    if terms.margin != "open":
        return False
    if terms.side == "buy":
        return ban == "buys"
    return ban == "sells" or (ban == "standardized_sells" and terms.margin_kind == "standardized")
