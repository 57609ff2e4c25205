"""START's orders and auctions."""

from collections import defaultdict
from typing import Any

from jpvenue.core.auction import AuctionBook, in_turn, uncross
from jpvenue.core.book import Book
from jpvenue.core.checks import check_size_and_price
from jpvenue.core.commands import BookCorrection, ListingCommand
from jpvenue.core.events import AuctionHeld, Event, IndicativePriceChanged, PhaseChanged
from jpvenue.core.ledger import Ledger, Work
from jpvenue.core.listing_state import ListingState
from jpvenue.core.orders import Order, Terms
from jpvenue.core.problems import Rejection
from jpvenue.core.reference import Trader
from jpvenue.core.schedule import Period
from jpvenue.core.units import YEN, Price, price_text, time_text
from jpvenue.markets.start import corrections, pricing, reference_price, timetable
from jpvenue.markets.start.halts import HaltableToken


class StartListing(HaltableToken):
    book: AuctionBook

    def __init__(self, ledger: Ledger, state: ListingState) -> None:
        super().__init__(ledger, state)
        # Open principal orders, in a book for each participant and desk.
        self._own_books: defaultdict[tuple[str, str], Book] = defaultdict(Book)

    def new_book(self) -> AuctionBook:
        return pricing.new_book(self.tick_table())

    # Checks

    def check(self, terms: Terms, trader: Trader, amended: Order | None) -> None:
        state = self.state
        if not self.trades_today:
            raise Rejection("MARKET_CLOSED", self.why_not_today())
        if state.period.phase not in timetable.TAKING_ORDERS:
            raise self.closed()
        if state.halted:
            self.check_not_halted()
        self._check_kind(terms)
        check_size_and_price(self, terms, trader)
        if (lowest := terms.price or self.lower_limit) * self.lot * self.face < 100 * YEN:
            raise Rejection("BAD_PRICE", f"one lot at {price_text(lowest)} is under 1 yen")
        if state.restrictions:
            self._check_restrictions(terms, trader)
        if terms.capacity == "principal":
            self._check_self_match(terms, trader)

    def check_cancel(self) -> None:
        period = self.state.period
        if period.phase not in timetable.TAKING_ORDERS:
            raise Rejection("TOO_LATE", "orders cannot be changed during the break")
        if period.phase in timetable.NO_CANCEL and not self.state.halted:
            auction = time_text(period.session_end)
            raise Rejection("TOO_LATE", f"the no-cancel period before {auction} has begun")

    def _check_kind(self, terms: Terms) -> None:
        if terms.side not in ("buy", "sell") or terms.margin != "cash":
            raise Rejection("UNSUPPORTED", "start is cash only: no short sales or margin")
        if terms.order_type not in ("limit", "market") or terms.post_only:
            raise Rejection("UNSUPPORTED", "start takes plain limit and market orders only")
        if terms.time_in_force == "day":
            return
        offered = "on_open" if self.state.period.session == 1 else "on_close"
        if terms.time_in_force != offered:
            raise Rejection(
                "UNSUPPORTED", f"this session takes day and {offered}, not {terms.time_in_force}"
            )

    def _check_restrictions(self, terms: Terms, trader: Trader) -> None:
        provider = self.ledger.participants[trader.participant].liquidity_provider
        principal = terms.capacity == "principal"
        covered = {
            "market_orders": terms.price is None,
            "principal_buys": principal and terms.side == "buy",
            "principal_sells": principal and terms.side == "sell" and not provider,
        }
        for restriction in self.state.restrictions:
            if covered[restriction]:
                barred = restriction.replace("_", " ")
                raise Rejection("RESTRICTED", f"{barred} are barred in {self.symbol}")

    def _check_self_match(self, terms: Terms, trader: Trader) -> None:
        """Business rules, article 9(4)."""
        own = self._own_books[trader.participant, trader.desk].side(terms.side != "buy")
        if (other := next(own.orders(terms.price), None)) is not None:
            raise Rejection("SELF_MATCH", f"it could trade with its desk's own order {other.id}")

    # The book

    def place(self, order: Order) -> None:
        self.rest(order)

    def rest(self, order: Order) -> None:
        self.book.add(order)
        if order.terms.capacity == "principal":
            self._own_book(order).add(order)

    def fill(self, order: Order, house: Order, price: Price) -> None:
        """It is in neither auction, so it has the number 0."""
        buy, sell = (order, house) if order.buying else (house, order)
        self.take(order, house.leaves)
        self.ledger.trade(buy, sell, price, house.leaves, None, bilateral=True)
        self.state.last_price = price

    def take(self, order: Order, quantity: int) -> None:
        self.book.take(order, quantity)
        if order.terms.capacity == "principal":
            self._own_book(order).take(order, quantity)

    def _own_book(self, order: Order) -> Book:
        return self._own_books[order.participant, self.ledger.blotters[order.session].trader.desk]

    def review(self) -> None:
        state = self.state
        price, _ = self.indicative()
        if price != state.indicative_price:
            state.indicative_price = price
            self.ledger.events.append(
                IndicativePriceChanged(self.ledger.now, self.market, self.symbol, price)
            )

    # Auctions

    def indicative(self) -> tuple[Price | None, int]:
        return pricing.auction_price(self.book, self.ticks, self.state.reference)

    def enter(self, period: Period) -> Work:
        state, ledger = self.state, self.ledger
        before, state.period = state.period, period
        is_auction = period.phase in timetable.AUCTIONS
        if is_auction and (state.halted or ledger.is_down or not self.trades_today):
            return
        if self.trades_today:
            ledger.events.append(PhaseChanged(ledger.now, self.market, self.symbol, period.phase))
        if is_auction:
            self._hold_auction(period.session)
        elif period.phase == "Closed":
            yield from self.cancel_all("expired")
        elif before.phase in timetable.AUCTIONS or period.phase == "PreClose":
            yield from self.cancel_all("expired", lambda o: o.terms.time_in_force == "on_open")

    def _hold_auction(self, session: int) -> None:
        state, book, ledger = self.state, self.book, self.ledger
        # New hours can repeat a session's number, but settlement tells auctions apart by theirs.
        number = state.last_auction = max(session, state.last_auction + 1)
        state.book_reference = reference_price.from_book(
            book, self.ticks, state.reference, self.lower_limit, self.upper_limit
        )
        price, quantity = self.indicative()
        if price is not None:
            buys, sells = (in_turn(side.orders(), quantity) for side in (book.bids, book.asks))
            uncross(self, buys, sells, price, number)
            state.last_price = price
        state.indicative_price = None
        ledger.events.append(
            AuctionHeld(ledger.now, self.market, self.symbol, number, price, quantity)
        )

    def operate(self, command: ListingCommand) -> Work:
        if isinstance(command, BookCorrection):
            corrections.book(self, command)
        else:
            yield from super().operate(command)

    def conditions(self) -> list[Event]:
        where, state = (self.ledger.now, self.market, self.symbol), self.state
        events: list[Event] = []
        if self.trades_today and state.period.phase != "Closed":
            events.append(PhaseChanged(*where, state.period.phase))
        if state.indicative_price is not None:
            events.append(IndicativePriceChanged(*where, state.indicative_price))
        return events

    def details(self) -> dict[str, Any]:
        return super().details() | {"indicative_quantity": self.indicative()[1]}
