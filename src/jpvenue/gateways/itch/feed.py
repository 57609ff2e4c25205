"""One market's public messages: what rests on its books, and nothing of who put it there."""

from collections.abc import Iterable, Iterator
from itertools import dropwhile

from jpvenue.core import events
from jpvenue.core.faults import FeedFault, blaming
from jpvenue.core.orders import Order, OrderView
from jpvenue.core.units import DAY, SECOND, Instant, since_midnight
from jpvenue.gateways.net.series import Series
from jpvenue.journal.records import Step
from jpvenue.protocols.binary import Message, layout
from jpvenue.protocols.book_ids import GROUP_FIELD
from jpvenue.protocols.itch import messages
from jpvenue.protocols.itch.dialects import Dialect
from jpvenue.runtime.containment import FeedHalt

_pack_added = layout(messages.Added).pack
_pack_deleted = layout(messages.Deleted).pack
_pack_replaced = layout(messages.Replaced).pack
_pack_executed = layout(messages.Executed).pack


class Feed:
    """An order is shown only once it is known what is left of it after its own matching."""

    def __init__(self, dialect: Dialect, out: Series) -> None:
        self.dialect = dialect
        self.out = out
        self.halt = FeedHalt(dialect.name, out.sequencer, out.reader)
        self._is_on = self.halt.reason is None
        self._market, self._omitted = dialect.market_name, dialect.omitted
        self._second = -1
        self._incoming: OrderView | None = None
        self._replacing = 0  # the number under which the incoming order is still on the feed
        out.sequencer.publishers.append(self._follow)

    def resume(self) -> None:
        """A feed that is first configured in mid-day opens with the market as it stands."""
        if self._is_on:
            with blaming(FeedFault(self.dialect.name)):
                self._open()

    def lift_halt(self) -> None:
        self.halt.lift(is_from_tomorrow=self.out.is_begun)
        self._is_on = self.halt.reason is None
        self.resume()

    def shown_orders(self) -> Iterator[Order]:
        for symbol, listing in self.dialect.market.listings.items():
            if symbol not in self.dialect.omitted:
                yield from listing.orders()

    def _open(self) -> None:
        market = self.dialect.market
        status, now = market.status(), market.ledger.now
        if self.out.is_begun:
            list(self.dialect.market_hours(status))  # so that it knows what has been said
            return
        self._begin(now)
        for listing in market.listings.values():
            self._send_all(now, self.dialect.image(listing))
        self._send_all(now, self.dialect.market_hours(status))
        for order in self.shown_orders():
            self.out.send(self.added(self._nanos(now), order))

    def added(self, nanos: int, order: Order | OrderView) -> bytes:
        terms, dialect = order.terms, self.dialect
        side, book = b"B" if terms.side == "buy" else b"S", dialect.books.ids[terms.symbol]
        price = dialect.price(terms.price)
        return _pack_added(b"A", nanos, order.number, side, order.leaves, book, GROUP_FIELD, price)

    def _begin(self, time: Instant) -> None:
        if self.out.position.next_out > 1:
            last_moment = time - since_midnight(time) + DAY - 1
            self._send_all(last_moment, [messages.SystemEvent(SECOND - 1, "", "C")])
        self.out.begin()
        self._second = -1
        self._send_all(time, self.dialect.opening(time))

    def _nanos(self, time: Instant) -> int:
        """Nanoseconds after the last T, which is sent first if it is due."""
        second, nanos = divmod(time, SECOND)
        if second != self._second:
            self._second = second
            self.out.send(messages.Seconds(since_midnight(time) // SECOND).encode())
        return nanos

    def _send_all(self, time: Instant, public: Iterable[Message]) -> None:
        for message in public:
            self._nanos(time)
            self.out.send(message.encode())

    def _follow(self, steps: list[Step]) -> None:
        outcomes = [step.events for step in steps]
        if not self._is_on:
            if self.halt.reason is not None:
                return
            self._is_on = True  # the last command has begun a new day
            outcomes = [list(dropwhile(lambda e: type(e) is not events.DayStarted, outcomes[-1]))]
        with blaming(FeedFault(self.dialect.name)):
            for happened in outcomes:
                self._publish(list(filter(self._is_shown, happened)) if self._omitted else happened)

    def _is_shown(self, event: events.Event) -> bool:
        order = getattr(event, "order", None) or getattr(event, "buy", None)
        return order is None or order.terms.symbol not in self._omitted

    def _publish(self, happened: list[events.Event]) -> None:
        for event in happened:
            if type(event) is events.OrderAccepted:
                if event.order.market == self._market:
                    self._incoming = event.order
            elif type(event) is events.OrderCanceled or type(event) is events.SelfTradePrevented:
                if event.order.market == self._market:
                    self._reduced(event.time, event.order)
            elif type(event) is events.OrderReplaced:
                if event.order.market == self._market:
                    self._incoming, self._replacing = event.order, event.previous_number
            elif type(event) is events.Traded:
                if event.buy.market == self._market:
                    self._traded(event)
            elif type(event) not in events.ORDER_FLOW:
                self._announce(event)
        if self._incoming is not None:
            self._show_incoming(happened[-1].time)

    def _announce(self, event: events.Event) -> None:
        if isinstance(event, events.IndicativePriceChanged):
            self._show_incoming(event.time)  # the cause before the effect
        if isinstance(event, events.DayStarted):
            self._begin(event.time)
        elif isinstance(event, events.MarketPhaseChanged) and event.market == self._market:
            self._send_all(event.time, self.dialect.market_hours(event))
        else:
            known = len(self._omitted)
            self._send_all(event.time, self.dialect.translate(event))
            if isinstance(event, events.InstrumentDescribed) and len(self._omitted) > known:
                symbol = event.instrument.symbol
                self.out.note(
                    f"{symbol} is left off the feed today: its prices are too high for it"
                )

    def _reduced(self, time: Instant, order: OrderView) -> None:
        if self._incoming is not None and order.id == self._incoming.id:
            self._incoming = order
        else:
            self._restate(time, order.number, order)

    def _traded(self, trade: events.Traded) -> None:
        nanos, quantity, match = self._nanos(trade.time), trade.quantity, trade.match_id
        resting, newcomer = trade.resting, self._incoming
        # Only in a fill on demand is an order that has just come not the one that takes.
        house_rests = newcomer is not None and (resting is None or resting.id == newcomer.id)
        if house_rests:
            self._show_incoming(trade.time)
        if resting is None:
            price = self.dialect.price(trade.price)
            for order in (trade.buy, trade.sell):
                message = messages.ExecutedAtPrice(nanos, order.number, quantity, match, price, "Y")
                self.out.send(message.encode())
            return
        if self._replacing:
            self.out.send(_pack_deleted(b"D", nanos, self._replacing))
        self._incoming = trade.sell if resting is trade.buy else trade.buy
        self._replacing = self._incoming.number if house_rests else 0
        self.out.send(_pack_executed(b"E", nanos, resting.number, quantity, match))

    def _show_incoming(self, time: Instant) -> None:
        if (order := self._incoming) is None:
            return
        if self._replacing:
            self._restate(time, self._replacing, order)
        elif order.leaves:
            self.out.send(self.added(self._nanos(time), order))
        self._incoming, self._replacing = None, 0

    def _restate(self, time: Instant, shown_as: int, order: OrderView) -> None:
        nanos = self._nanos(time)
        if order.leaves:
            price = self.dialect.price(order.terms.price)
            self.out.send(_pack_replaced(b"U", nanos, shown_as, order.number, order.leaves, price))
        else:
            self.out.send(_pack_deleted(b"D", nanos, shown_as))
