"""What all markets share: the time, the ids, each session's orders, and the day's trades."""

import heapq
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from operator import itemgetter
from typing import Literal

from msgspec import Struct, field

from jpvenue.core.calendar import Calendar
from jpvenue.core.changes import Tracker
from jpvenue.core.commands import CancelOrder, ReplaceOrder
from jpvenue.core.events import CancelReason, Event, OrderAccepted, OrderCanceled, Traded
from jpvenue.core.orders import Order, OrderView, Terms
from jpvenue.core.policy import Policy
from jpvenue.core.problems import Problem
from jpvenue.core.reference import Participant, Trader
from jpvenue.core.units import Instant, Price

# A long job, such as expiring a book. It yields wherever the engine may pause it.
Work = Iterator[None]

_RECENT_ORDERS = 10_000


def finish(work: Work) -> None:
    """Do all of it now, inside a step that cannot pause."""
    for _ in work:
        pass


class Counters(Struct):
    """The last id given of each kind. None starts again, not even on a new day."""

    order: int = 0
    report: int = 0
    match: int = 0


class Origin(Struct, frozen=True):
    """The day on which the markets were last as they were listed, and the reports made by then."""

    day: date = date.min
    report: int = 0


class Setup(Struct):
    """What the operator has told the ledger, and no event repeats."""

    calendar: Calendar
    special_days: dict[date, bool]
    origin: Origin
    traders: list[Trader]
    suspended: list[str] = field(default_factory=list)
    redesignated: list[str] = field(default_factory=list)


class Blotter:
    """One session's requests today, by the client's own ids."""

    __slots__ = ("mass_cancels", "open", "orders", "recent", "rejected", "trader")

    def __init__(
        self,
        trader: Trader,
        recent: Iterable[str] = (),
        mass_cancels: Mapping[str, date] | None = None,
    ) -> None:
        self.trader = trader
        self.recent = deque(recent, _RECENT_ORDERS)  # its latest orders' ids, whatever their day
        self.mass_cancels = dict(mass_cancels or {})  # the day of each, with earlier days' latest
        self.orders: dict[str, Order] = {}
        self.rejected: dict[str, Problem] = {}  # and ids that a mass cancel has spent
        self.open: dict[int, Order] = {}

    def for_next_day(self) -> "Blotter":
        latest = sorted(self.mass_cancels.items(), key=itemgetter(1))[-_RECENT_ORDERS:]
        return Blotter(self.trader, self.recent, dict(latest))

    def refuse_change(self, request: CancelOrder | ReplaceOrder, problem: Problem) -> None:
        """Its id is spent, and answers with the same problem if it comes again."""
        frees_id = isinstance(request, ReplaceOrder) and request.cancel_if_invalid
        if request.client_id is not None and request.client_id not in self.orders and not frees_id:
            self.rejected.setdefault(request.client_id, problem)

    def is_spent(self, client_id: str) -> bool:
        return client_id in self.orders or client_id in self.rejected

    @property
    def has_ordered_today(self) -> bool:
        """A rejected order, which has no id, does not count."""
        latest = self.orders.get(self.recent[-1]) if self.recent else None
        return latest is not None and latest.id != 0


class Ledger:
    def __init__(self) -> None:
        self.now: Instant = 0
        self.day = date.min
        self.configured_calendar = Calendar()
        self.special_days: dict[date, bool] = {}
        self.calendar = Calendar()
        self.counters = Counters()
        self.origin = Origin()
        self.participants: dict[str, Participant] = {}
        self.suspended: set[str] = set()
        self.redesignated: set[str] = set()  # as a liquidity provider or not, against the config
        self.blotters: dict[str, Blotter] = {}
        self.trades: dict[int, Traded] = {}
        self.busted: set[int] = set()  # today, whenever they traded
        self.policy = Policy()
        self.events: list[Event] = []
        self.tracker = Tracker()
        self.alarms: list[tuple[Instant, str, str]] = []
        self.due: Instant = 0  # nothing scheduled happens before this
        self.back_at: Instant = 0  # when the latest outage ended

    @property
    def is_down(self) -> bool:
        """True while it passes through a time at which no venue ran, when nothing may trade."""
        return self.now < self.back_at

    @property
    def next_day(self) -> date:
        return self.calendar.shift(self.day, 1)

    @property
    def setup(self) -> Setup:
        traders = [blotter.trader for blotter in self.blotters.values()]
        members = sorted(self.suspended), sorted(self.redesignated)
        return Setup(self.configured_calendar, self.special_days, self.origin, traders, *members)

    @setup.setter
    def setup(self, setup: Setup) -> None:
        self.configured_calendar, self.special_days = setup.calendar, setup.special_days
        self.origin = setup.origin
        self.suspended, self.redesignated = set(setup.suspended), set(setup.redesignated)
        self.rebuild_calendar()
        for trader in setup.traders:
            self.admit(trader)

    def admit(self, trader: Trader) -> None:
        self.blotters.setdefault(trader.id, Blotter(trader)).trader = trader

    def arm(self, time: Instant, market: str, symbol: str) -> None:
        heapq.heappush(self.alarms, (time, market, symbol))
        self.due = min(self.due, time)

    def rebuild_calendar(self) -> None:
        self.calendar = self.configured_calendar
        for day, is_open in self.special_days.items():
            self.calendar = self.calendar.with_day(day, is_open)
        self.calendar = self.calendar.with_bank_holidays()

    def next_number(self) -> int:
        self.counters.order += 1
        return self.counters.order

    def next_match_id(self) -> int:
        self.counters.match += 1
        return self.counters.match

    def accept(self, blotter: Blotter, client_id: str, terms: Terms) -> Order:
        """A new order, which is on no book yet."""
        order = self.open(blotter, client_id, terms, self.next_number())
        self.events.append(OrderAccepted(self.now, self.view(order)))
        return order

    def open(self, blotter: Blotter, client_id: str, terms: Terms, number: int) -> Order:
        trader = blotter.trader
        blotter.recent.append(client_id)
        blotter.orders[client_id] = blotter.open[number] = order = Order(
            number,
            number,
            trader.id,
            trader.participant,
            trader.market,
            client_id,
            terms,
            terms.side == "buy",
            terms.price,
            terms.quantity,
            number,
        )
        return order

    def open_order(self, order_id: int) -> Order | None:
        found = (blotter.open.get(order_id) for blotter in self.blotters.values())
        return next(filter(None, found), None)

    def view(self, order: Order) -> OrderView:
        counters = self.counters
        counters.report += 1
        return OrderView(
            counters.report,
            order.id,
            order.number,
            order.session,
            order.participant,
            order.market,
            order.client_id,
            order.terms,
            order.leaves,
            order.status,
            order.filled,
            order.cost,
        )

    def trade_with(self, incoming: Order, resting: Order, price: Price, quantity: int) -> None:
        if incoming.buying:
            self.trade(incoming, resting, price, quantity, "buy")
        else:
            self.trade(resting, incoming, price, quantity, "sell")

    def trade(
        self,
        buy: Order,
        sell: Order,
        price: Price,
        quantity: int,
        incoming: Literal["buy", "sell"] | None,
        auction: int = 0,
        bilateral: bool = False,
    ) -> None:
        for order in (buy, sell):
            order.filled += quantity
            order.cost += price * quantity
            order.leaves -= quantity
            if order.leaves:
                order.status = "partial"
            else:
                self.finish(order, "filled")
        match_id, views = self.next_match_id(), (self.view(buy), self.view(sell))
        trade = Traded(self.now, match_id, price, quantity, *views, incoming, auction, bilateral)
        self.trades[match_id] = trade
        self.events.append(trade)

    def cancel(
        self,
        order: Order,
        reason: CancelReason,
        previous_id: str | None = None,
        problem: Problem | None = None,
    ) -> None:
        """End an order that is not on a book."""
        quantity = order.leaves
        self.finish(order, "expired" if reason == "expired" else "canceled")
        self.events.append(
            OrderCanceled(self.now, self.view(order), reason, quantity, previous_id, problem)
        )

    def finish(self, order: Order, status: Literal["filled", "canceled", "expired"]) -> None:
        order.leaves = 0
        order.status = status
        del self.blotters[order.session].open[order.id]

    def prices(self, market: str, symbol: str) -> Iterator[Price]:
        """Of today's standing trades, latest first."""
        for trade in reversed(self.trades.values()):
            if trade.buy.terms.symbol == symbol and trade.buy.market == market:
                yield trade.price

    def volumes(self) -> dict[str, dict[str, int]]:
        found: dict[str, dict[str, int]] = {}
        for trade in self.trades.values():
            market, symbol = found.setdefault(trade.buy.market, {}), trade.buy.terms.symbol
            market[symbol] = market.get(symbol, 0) + trade.quantity
        return found

    def begin_day(self, day: date) -> None:
        self.day = day
        self.trades, self.busted = {}, set()
        self.blotters = {name: old.for_next_day() for name, old in self.blotters.items()}
