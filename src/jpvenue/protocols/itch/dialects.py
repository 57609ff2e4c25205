"""How each feed describes its market and its instruments."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import ClassVar

from jpvenue.core import events
from jpvenue.core.listing import Listing
from jpvenue.core.market import Market
from jpvenue.core.tables import Ticks
from jpvenue.core.units import SECOND, Instant, Price
from jpvenue.markets.pts import listing as pts
from jpvenue.markets.start import token
from jpvenue.protocols.binary import MAX_U32, Catalog, Message
from jpvenue.protocols.book_ids import GROUP, BookIds
from jpvenue.protocols.itch import messages


class Dialect(ABC):
    name: ClassVar[str]  # of its port
    market_name: ClassVar[str]
    catalog: ClassVar[Catalog[Message]]
    decimals: ClassVar[int]
    tables: ClassVar[Sequence[Ticks]]

    def __init__(self, market: Market) -> None:
        self.market = market
        self.books = BookIds(market)
        self.unit: Price = 10 ** (2 - self.decimals)
        # Instruments whose prices are too high for the feed. It shows them as suspended today.
        self.omitted = {
            symbol for symbol, each in market.listings.items() if not self.carries(each.upper_limit)
        }

    def carries(self, upper_limit: Price) -> bool:
        """An auction can trade a tick above the limit."""
        return max(table.above(upper_limit) for table in self.tables) // self.unit <= MAX_U32

    def price(self, price: Price | None) -> int:
        return messages.NO_PRICE if price is None else price // self.unit

    def opening(self, time: Instant) -> Iterator[Message]:
        """A new day's first messages."""
        self.omitted.clear()
        return self.header(time)

    def header(self, time: Instant) -> Iterator[Message]:
        yield messages.SystemEvent(time % SECOND, "", "O")
        for number, table in enumerate(self.tables, 1):
            bands = list(zip((0, *table.tops), table.values, strict=True))
            for start, tick in bands if len(set(table.values)) > 1 else bands[:1]:
                yield messages.Tick(time % SECOND, number, self.price(tick), self.price(start))

    def market_hours(self, event: events.MarketPhaseChanged) -> Iterator[Message]:
        yield from ()

    def image(self, listing: Listing) -> Iterator[Message]:
        """An instrument as it stands, its orders apart."""
        for event in listing.standing():
            yield from self.translate(event)

    def translate(self, event: events.Event) -> Iterator[Message]:
        nanos = event.time % SECOND
        if isinstance(event, events.InstrumentDescribed):
            if event.instrument.market == self.market_name:
                self.books.refresh()
                yield from self._describe(event)
        elif isinstance(event, events.ListingEvent) and event.market == self.market_name:
            if event.symbol in self.omitted:
                return
            book = self._book(event.symbol)
            match event:
                case events.HaltChanged():
                    tradable = self.market.listings[event.symbol].trades_today and not event.halted
                    yield messages.TradingState(nanos, book, GROUP, "T" if tradable else "V")
                case events.ShortSaleRuleChanged():
                    yield messages.ShortSaleRule(nanos, book, GROUP, "1" if event.on else "0")
                case events.PhaseChanged():
                    yield messages.Phase(nanos, book, event.phase)
                case events.IndicativePriceChanged():
                    yield messages.IndicativePrice(nanos, book, self.price(event.price))
                case events.AuctionHeld():
                    yield messages.IndicativePrice(nanos, book, messages.NO_PRICE)

    @abstractmethod
    def directory(self, event: events.InstrumentDescribed, book: str) -> Message: ...

    def _describe(self, event: events.InstrumentDescribed) -> Iterator[Message]:
        nanos, symbol = event.time % SECOND, event.instrument.symbol
        if not self.carries(event.upper_limit):
            self.omitted.add(symbol)
        yield self.directory(event, book := self._book(symbol))
        if symbol in self.omitted:
            yield messages.TradingState(nanos, book, GROUP, "V")
        else:
            yield messages.Added(nanos, 0, "B", 0, book, GROUP, self.price(event.reference))

    def _book(self, symbol: str) -> str:
        return self.books.ids[symbol].decode().rstrip()

    def _terms(self, event: events.InstrumentDescribed) -> tuple[int, int, int, int, int]:
        table = self.tables.index(self.market.listings[event.instrument.symbol].ticks) + 1
        upper, lower = self.price(event.upper_limit), self.price(event.lower_limit)
        if event.instrument.symbol in self.omitted:
            upper = lower = messages.NO_PRICE
        return event.lot, table, self.decimals, upper, lower


class Equities(Dialect):
    name = "itch"
    market_name = "pts"
    catalog = messages.EQUITIES
    decimals = 1
    tables = tuple(pts.TICKS.values())

    def __init__(self, market: Market) -> None:
        super().__init__(market)
        self._codes_sent = ""

    def opening(self, time: Instant) -> Iterator[Message]:
        self._codes_sent = ""
        yield from super().opening(time)

    def market_hours(self, event: events.MarketPhaseChanged) -> Iterator[Message]:
        """System hours run from the first session's start to the last one's end."""
        sent = self._codes_sent
        if (event.phase == "Open") == sent.endswith("Q"):
            return
        if event.phase == "Open":
            codes = "Q" if sent.endswith("M") else "SQ"
        else:
            codes = "ME" if event.final else "M"
        self._codes_sent = codes
        for code in codes:
            yield messages.SystemEvent(event.time % SECOND, GROUP if code in "QM" else "", code)

    def directory(self, event: events.InstrumentDescribed, book: str) -> Message:
        isin = event.instrument.isin or ""
        return messages.Directory(event.time % SECOND, book, isin, GROUP, *self._terms(event))


class Tokens(Dialect):
    name = "start_itch"
    market_name = "start"
    catalog = messages.TOKENS
    decimals = 2
    tables = tuple(token.TICKS.values())

    def directory(self, event: events.InstrumentDescribed, book: str) -> Message:
        spec = event.instrument
        barred, attention, termination = (
            "Y" if mark in event.marks else "N"
            for mark in ("market_orders", "attention", "termination")
        )
        return messages.TokenDirectory(
            *(event.time % SECOND, book, spec.isin or "", spec.symbol, GROUP),
            *self._terms(event),
            *(barred, attention, termination),
        )
