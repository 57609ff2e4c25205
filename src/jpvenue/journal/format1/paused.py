"""Long work that a kill cut short. Format 1 did not record how far it had come."""

from copy import deepcopy

from jpvenue.core import events
from jpvenue.core.engine import Engine
from jpvenue.core.listing import Listing


class PausedWork:
    """At one instant it went through the markets in order, and in each through the listings.

    So the last event shows where it stopped, and the engine can go through the rest again.
    """

    def __init__(self, engine: Engine) -> None:
        """Make it just before the instant."""
        self._markets = engine.markets
        self._before = {name: deepcopy(each.state) for name, each in engine.markets.items()}
        self._in_hand: Listing | None = None
        self._auctioned: Listing | None = None  # while nothing has followed but its consequences

    def take(self, event: events.Event) -> None:
        if isinstance(event, events.OrderEvent):
            self._in_hand = self._markets[event.order.market].listings[event.order.terms.symbol]
            if event.order.terms.time_in_force != "on_open":
                self._auctioned = None
        elif isinstance(event, events.ListingEvent):
            self._in_hand = self._markets[event.market].listings[event.symbol]
            if isinstance(event, events.AuctionHeld):
                self._auctioned = self._in_hand
            elif isinstance(event, events.PhaseChanged):
                self._auctioned = None
        elif isinstance(event, events.MarketPhaseChanged):  # that market is through
            listings = self._markets[event.market].listings.values()
            self._in_hand = self._auctioned = next(reversed(listings), self._in_hand)

    def undo_halt(self) -> None:
        """The listing in hand may have orders left to cancel, so it must be halted again."""
        if (listing := self._in_hand) is not None:
            listing.state.halt = (listing.primary or listing).state.halt = None

    def undo_timetable(self) -> None:
        has_come = self._in_hand is not None  # as far as this listing
        for name, market in self._markets.items():
            before = self._before[name]
            is_done = has_come and self._in_hand not in market.listings.values()
            if is_done or not before.upcoming or before.upcoming[0].start != market.ledger.now:
                has_come = is_done
                continue
            first, *market.state.upcoming = before.upcoming
            market.state.period, is_at_auction = first, self._auctioned is self._in_hand
            all_are_past = has_come and first.phase.endswith("Auction") and not is_at_auction
            for listing in market.listings.values():
                is_past = has_come and (listing is not self._in_hand or is_at_auction)
                listing.state.period = first if is_past or all_are_past else before.period
                has_come &= listing is not self._in_hand
