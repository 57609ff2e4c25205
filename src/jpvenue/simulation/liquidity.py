"""A house participant that keeps orders resting, so that a lone client gets fills."""

import random
from collections.abc import Iterator

from jpvenue.core import commands, events
from jpvenue.core.listing import Listing
from jpvenue.core.orders import Side, Terms
from jpvenue.core.problems import Rejection
from jpvenue.core.reference import HOUSE, Participant, Trader
from jpvenue.core.units import Price
from jpvenue.runtime.sequencer import Sequencer

_LEVELS = 5
_LOTS = (1, 10)


class Liquidity:
    """One order at each of five ticks either side of the reference price, replaced when it goes.

    It never takes: a price at which its order could trade at once is left empty.
    """

    def __init__(self, seed: int, sequencer: Sequencer) -> None:
        self._seed, self._sequencer = seed, sequencer
        self._engine = sequencer.engine
        self._supplied: dict[tuple[str, str], Listing] = {}
        self._stale: dict[Listing, None] = {}
        self._working = False
        sequencer.publishers.append(self._notice)

    def resume(self) -> None:
        """Call it once the configuration has been applied."""
        for market in self._engine.markets.values():
            for listing in market.listings.values():
                self._enrol(listing)
            blotter = self._engine.ledger.blotters.get(_session(market.name))
            for order in blotter.open.values() if blotter else ():
                self._mark(market.listings[order.terms.symbol])

    def _enrol(self, listing: Listing) -> None:
        if _is_wanted(listing):
            self._supplied[listing.market, listing.symbol] = listing
            self._mark(listing)

    def _mark(self, listing: Listing) -> None:
        if not self._stale:
            self._sequencer.submit(self._top_up_all)
        self._stale[listing] = None

    def _notice(self, command: commands.Command, happened: list[events.Event]) -> None:
        if type(command) is commands.ListInstrument and happened:
            spec = command.instrument
            if spec.liquidity and not isinstance(happened[-1], events.CommandRefused):
                self._enrol(self._engine.markets[spec.market].listings[spec.symbol])
        if not self._supplied or self._working or not happened:
            return
        if isinstance(first := happened[0], events.OrderEvent) and hasattr(command, "client_id"):
            if listing := self._supplied.get((first.order.market, first.order.terms.symbol)):
                self._mark(listing)
        else:
            for listing in self._supplied.values():
                self._mark(listing)

    def _top_up_all(self) -> None:
        stale, self._stale, self._working = self._stale, {}, True
        for listing in stale:
            self._top_up(listing)
        self._working = False

    def _top_up(self, listing: Listing) -> None:
        execute, ledger = self._sequencer.execute, self._engine.ledger
        trader = Trader(_session(listing.market), HOUSE, listing.market, 10**15, protocol=HOUSE)
        if HOUSE not in ledger.participants:
            execute(commands.AdmitParticipant(Participant(HOUSE)))
        if trader.id not in ledger.blotters:
            execute(commands.AdmitTrader(trader))
        missing = dict.fromkeys(_ladder(listing) if _is_wanted(listing) else ())
        for order in list(ledger.blotters[trader.id].open.values()):
            place = (order.terms.side, order.price)
            if order.terms.symbol == listing.symbol and missing.pop(place, order) is order:
                execute(commands.CancelOrders("operator", trader.id, order_id=order.id))
        for side, price in missing:
            name = f"L{ledger.counters.report}"
            lots = random.Random(f"{self._seed} {listing.symbol} {name}").randint(*_LOTS)
            terms = Terms(listing.symbol, side, lots * listing.lot, price)
            if _would_rest(listing, terms, trader):
                execute(commands.EnterOrder(trader.id, name, terms))


def _session(market: str) -> str:
    return f"{HOUSE}:{market}"


def _is_wanted(listing: Listing) -> bool:
    return (listing.state.next_spec or listing.spec).liquidity


def _ladder(listing: Listing) -> Iterator[tuple[Side, Price | None]]:
    bid = ask = listing.state.reference
    for _ in range(_LEVELS):
        bid, ask = listing.ticks.below(bid), listing.ticks.above(ask)
        yield "buy", bid
        yield "sell", ask


def _would_rest(listing: Listing, terms: Terms, trader: Trader) -> bool:
    try:
        listing.check(terms, trader, None)
    except Rejection:
        return False
    return next(listing.book.side(terms.side != "buy").queues(terms.price), None) is None
