"""Large quantities that clients took off a book just before its auction."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.core.policy import Thresholds
from jpvenue.core.units import MINUTE, Instant
from jpvenue.journal.skimming import Kinds, Skimmed
from jpvenue.posttrade.day import Day, Key
from jpvenue.posttrade.trades import WORTH_PER_YEN


class Pull(NamedTuple):
    time: Instant
    order: OrderView
    quantity: int
    yen: int
    auction: Instant


class Pulls:
    """A pull is a cancel, or a replace with a lower quantity."""

    def __init__(self, day: Day, limits: Thresholds) -> None:
        self.found: dict[Key, list[Pull]] = defaultdict(list)
        self.kinds: Kinds = frozenset(
            (events.OrderAccepted, events.OrderReplaced, events.OrderCanceled)
            if day.auctions
            else ()
        )
        self._day, self._limits = day, limits
        self._ordered: dict[int, int] = {}
        self._auctions: dict[Key, list[Instant]] = defaultdict(list)
        for auction in day.auctions:
            self._auctions[auction.market, auction.symbol].append(auction.time)

    def watch(self, happened: list[Skimmed]) -> None:
        for event in happened:
            if type(event) is events.OrderAccepted:
                self._ordered[event.order.id] = event.order.terms.quantity
            elif type(event) is events.OrderReplaced:
                order = event.order
                self._weigh(event, self._ordered.get(order.id, 0) - order.terms.quantity)
                self._ordered[order.id] = order.terms.quantity
            elif type(event) is events.OrderCanceled and event.reason == "requested":
                self._weigh(event, event.quantity)

    def _weigh(self, event: events.OrderEvent, quantity: int) -> None:
        order, limits = event.order, self._limits
        times = self._auctions.get(key := (order.market, order.terms.symbol), [])
        if quantity <= 0 or (following := bisect_left(times, event.time)) == len(times):
            return
        listed, held = self._day.instruments[key], times[following]
        yen = (order.terms.price or listed.reference) * quantity * listed.face // WORTH_PER_YEN
        if yen >= limits.pulled_yen and held - event.time <= limits.pulled_minutes * MINUTE:
            self.found[key].append(Pull(event.time, order, quantity, yen, held))
