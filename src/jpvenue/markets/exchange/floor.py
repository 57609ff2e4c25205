"""What the exchange's ways of trading share: its bands, its quotes, and recording a price."""

from collections.abc import Iterable
from datetime import date
from typing import ClassVar

from jpvenue.core.auction import Allocation, AuctionBook, uncross
from jpvenue.core.events import AuctionHeld, QuoteChanged
from jpvenue.core.ledger import finish
from jpvenue.core.reference import Instrument
from jpvenue.core.tables import Bands, Ticks
from jpvenue.core.units import NEVER, YEN, Price
from jpvenue.markets import rule_tables
from jpvenue.markets.exchange import itayose, new_listing, priority, widening
from jpvenue.markets.exchange.conditions import condition
from jpvenue.markets.exchange.itayose import Band
from jpvenue.markets.exchange.state import ExchangeState, Quote
from jpvenue.markets.shares import LIMIT_WIDTHS, USUAL_LOT, Limit, ShareListing, ShareState

TICKS = rule_tables.load(Ticks, "shares", "exchange_ticks")
QUOTE_WIDTHS = rule_tables.load(Bands, "shares", "quotes")["width"]


class Floor(ShareListing):
    market = "exchange"
    own_keys = (*ShareListing.own_keys, "new_listing")
    largest_order_percent = 30
    trade_prices: Band  # derived: the daily limits, or a new listing's bounds
    book: AuctionBook
    state: ExchangeState
    state_type: ClassVar[type[ExchangeState]] = ExchangeState

    @classmethod
    def first_state(cls, spec: Instrument, today: date) -> ShareState:
        state = super().first_state(spec, today)
        assert isinstance(state, ExchangeState)
        state.awaiting_first_price = state.is_new = spec.new_listing
        return state

    def adopt(self, spec: Instrument) -> None:
        state = self.state
        if spec.new_listing not in (self.spec.new_listing, state.is_new):
            state.awaiting_first_price = state.is_new = spec.new_listing
        super().adopt(spec)

    def new_book(self) -> AuctionBook:
        return itayose.new_book()

    def tick_table(self) -> Ticks:
        return TICKS[self.spec.tick_class]

    def derive(self) -> None:
        super().derive()
        base, ticks = self.state.reference, self.ticks
        self.lot = self.spec.lot or USUAL_LOT
        if self.is_unpriced:
            self.lower_limit, self.upper_limit = new_listing.order_prices(base, ticks)
            self.trade_prices = new_listing.first_prices(base, ticks, QUOTE_WIDTHS)
        else:
            self.lower_limit = ticks.ceil(max(base - self.width("down"), YEN))
            self.upper_limit = ticks.ceil(base + self.width("up"))
            self.trade_prices = Band(self.lower_limit, self.upper_limit)

    @property
    def is_unpriced(self) -> bool:
        return self.state.is_new and self.state.awaiting_first_price

    def widened_to(self, limit: Limit) -> Price:
        times = widening.TIMES if limit in self.state.widened else 0
        return max(super().widened_to(limit), times * LIMIT_WIDTHS.at(self.state.reference))

    def band(self, around: Price, widths: int = 1) -> Band:
        """The valid prices within `widths` times W, the quote width, and in `trade_prices`."""
        reach = widths * QUOTE_WIDTHS.at(around)
        low, high = self.ticks.ceil(around - reach), self.ticks.floor(around + reach)
        lower, upper = self.trade_prices
        return Band(min(max(low, lower), upper), max(min(high, upper), lower))

    def bound(self, rising: bool) -> Quote | None:
        """Nothing trades beyond a continuous-execution quote for its minute, shown or not."""
        for bound in (self.state.bound, self.state.other_bound):
            if bound and bound.buying == rising and self.ledger.now < bound.due:
                return bound
        return None

    def bind(self, quote: Quote) -> None:
        self.state.bound, self.state.other_bound = quote, self.bound(not quote.buying)

    def within_bound(self, band: Band) -> Band:
        low, high = self.bound(False), self.bound(True)
        return band & Band(low.price if low else band.low, high.price if high else band.high)

    def past(self, price: Price, rising: bool) -> Price:
        return self.ticks.above(price) if rising else self.ticks.below(price)

    def recall_prices(self, latest_first: Iterable[Price]) -> None:
        state = self.state
        state.anchor = None
        if state.short_sale_base is None:  # no first price rests on today's trades
            super().recall_prices(latest_first)
            return
        prices = list(latest_first)
        super().recall_prices(prices)
        if not prices:
            state.session_has_price = False
            self.await_auction()
        if (first := prices[-1] if prices else None) != state.short_sale_base:
            self.take_first_price(first)

    def take_first_price(self, price: Price | None) -> None:
        """The amendment, article 16(2). A new listing's is also the day's base price."""
        state = self.state
        state.awaiting_first_price, state.short_sale_base = price is None, price
        if state.is_new:
            base = state.base_before_first or state.reference
            state.base_before_first, state.reference = price and base, price or base
        if state.fault:
            return
        if state.is_new:
            finish(self.refresh("expired"))
        else:
            self.derive()

    def allocate(self, buying: bool, quantity: int) -> priority.Fills:
        return priority.allocate(self.book.side(buying), quantity, self.state, self.lot)

    def indicative(self) -> tuple[Price | None, int]:
        return self._auction_within(Band(self.lower_limit, self.upper_limit))

    def _auction_within(self, band: Band) -> tuple[Price | None, int]:
        match = itayose.find_match(self.book)
        price = itayose.price_within(match, band, self.ticks, self.state.basis)
        return (None, 0) if match is None or price is None else (price, match.quantity)

    def try_auction(self, band: Band) -> bool:
        price, quantity = self._auction_within(band)
        if price is None:
            return False
        buys, sells = self.allocate(True, quantity), self.allocate(False, quantity)
        self.execute_auction(buys, sells, price, quantity)
        return True

    def execute_auction(self, buys: Allocation, sells: Allocation, price: Price, size: int) -> None:
        state, ledger = self.state, self.ledger
        uncross(self, buys, sells, price, state.period.session)
        ledger.events.append(
            AuctionHeld(ledger.now, self.market, self.symbol, state.period.session, price, size)
        )
        if state.awaiting_first_price:
            self.take_first_price(price)
        self.record_price(price)
        self.show(None)
        self.note_auction(price)
        if state.opened_after == NEVER:
            state.opened_after = ledger.counters.order
        if not state.session_has_price:
            state.session_has_price = True
            for order in self.orders():
                if condition(order.terms) == "on_open":
                    self.cancel(order, "expired")

    def note_auction(self, price: Price) -> None:
        """Its price is no anchor, but it ends one whose bound it has passed."""
        state = self.state
        state.closing_quote = None
        if state.anchor is not None:
            low, high = self.band(state.anchor, 2)
            state.anchor = state.anchor if low <= price <= high else None

    def await_auction(self) -> None:
        """All that is on the book, and all that comes before the next price, is simultaneous."""
        self.state.opened_after, self.state.rounds = NEVER, {}

    def show(self, quote: Quote | None) -> None:
        old, self.state.quote = self.state.quote, quote
        if quote and quote.kind == "continuous":
            self.bind(quote)
        self.arm()
        if _display(quote) != _display(old):
            ledger = self.ledger
            ledger.events.append(
                QuoteChanged(ledger.now, self.market, self.symbol, *_display(quote))
            )


def _display(quote: Quote | None) -> tuple[str | None, bool, Price | None]:
    return (quote.kind, quote.buying, quote.price) if quote else (None, False, None)
