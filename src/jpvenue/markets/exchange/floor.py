"""What the exchange's ways of trading share: its bands, its quotes, and recording a price."""

from collections.abc import Iterable
from datetime import date
from typing import ClassVar

from jpvenue.core.auction import Allocation, AuctionBook, uncross
from jpvenue.core.events import AuctionHeld, QuoteChanged
from jpvenue.core.reference import Instrument
from jpvenue.core.tables import Bands, Ticks
from jpvenue.core.units import NEVER, YEN, Price
from jpvenue.markets import rule_tables
from jpvenue.markets.exchange import itayose, priority
from jpvenue.markets.exchange.conditions import condition
from jpvenue.markets.exchange.itayose import Band
from jpvenue.markets.exchange.state import ExchangeState, Quote
from jpvenue.markets.shares import USUAL_LOT, ShareListing, ShareState

TICKS = rule_tables.load(Ticks, "shares", "exchange_ticks")
QUOTE_WIDTHS = rule_tables.load(Bands, "shares", "quotes")["width"]


class Floor(ShareListing):
    market = "exchange"
    own_keys = (*ShareListing.own_keys, "new_listing")
    book: AuctionBook
    state: ExchangeState
    state_type: ClassVar[type[ExchangeState]] = ExchangeState

    @classmethod
    def first_state(cls, spec: Instrument, today: date) -> ShareState:
        state = super().first_state(spec, today)
        assert isinstance(state, ExchangeState)
        state.awaiting_first_price = spec.new_listing
        return state

    def new_book(self) -> AuctionBook:
        return itayose.new_book()

    def tick_table(self) -> Ticks:
        return TICKS[self.spec.tick_class]

    def derive(self) -> None:
        base, (down, up) = self.state.reference, self.widths()
        self.ticks = self.tick_table()
        self.lot = self.spec.lot or USUAL_LOT
        self.lower_limit = self.ticks.ceil(max(base - down, YEN))
        self.upper_limit = self.ticks.ceil(base + up)

    def band(self, around: Price, widths: int = 1) -> Band:
        """The valid prices within `widths` times W, and within the daily limits."""
        reach = widths * QUOTE_WIDTHS.at(around)
        low, high = self.ticks.ceil(around - reach), self.ticks.floor(around + reach)
        lower, upper = self.lower_limit, self.upper_limit
        return Band(min(max(low, lower), upper), max(min(high, upper), lower))

    def past(self, price: Price, rising: bool) -> Price:
        return self.ticks.above(price) if rising else self.ticks.below(price)

    def recall_prices(self, latest_first: Iterable[Price]) -> None:
        super().recall_prices(latest_first)
        state = self.state
        state.anchor = None
        if state.last_price is None and state.short_sale_base is not None:
            state.awaiting_first_price, state.short_sale_base = True, None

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
        if state.awaiting_first_price:  # the amendment, article 16(2)
            state.awaiting_first_price, state.short_sale_base = False, price
        self.record_price(price)
        self.show(None)
        state.anchor = state.closing_quote = None
        if state.opened_after == NEVER:
            state.opened_after = ledger.counters.order
        if not state.session_has_price:
            state.session_has_price = True
            for order in self.orders():
                if condition(order.terms) == "on_open":
                    self.cancel(order, "expired")

    def await_auction(self) -> None:
        """All that is on the book, and all that comes before the next price, is simultaneous."""
        self.state.opened_after, self.state.rounds = NEVER, {}

    def show(self, quote: Quote | None) -> None:
        old, self.state.quote = self.state.quote, quote
        self.arm()
        if _display(quote) != _display(old):
            ledger = self.ledger
            ledger.events.append(
                QuoteChanged(ledger.now, self.market, self.symbol, *_display(quote))
            )


def _display(quote: Quote | None) -> tuple[str | None, bool, Price | None]:
    return (quote.kind, quote.buying, quote.price) if quote else (None, False, None)
