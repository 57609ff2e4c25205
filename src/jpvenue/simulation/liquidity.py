"""The house's own trading, so that a lone client has a market."""

import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager

from jpvenue.core import commands, events, house
from jpvenue.core.faults import ListingFault, blaming
from jpvenue.core.listing import Listing
from jpvenue.core.orders import Order, Side, Terms
from jpvenue.core.problems import Rejection
from jpvenue.core.reference import HOUSE, Participant, Trader
from jpvenue.core.units import Price, instant
from jpvenue.journal.records import Step
from jpvenue.runtime.sequencer import Sequencer
from jpvenue.simulation.beats import Beats, on_the_beat
from jpvenue.simulation.prices import fair_price

_LEVELS = 5
_QUOTED_LOTS = (1, 10)
_TAKEN_LOTS = (1, 5)
_TAKEN_LEVELS = 3
_TAKER = "taker"
_ENROLLING = (commands.ListInstrument, commands.Resume)


class Liquidity:
    """It quotes five ticks either side of a price.

    With `liquidity: true` that is the base price. It replaces what trades, and never takes.
    With `active` the price wanders. At each beat the quotes follow it, through any order in their
    way, and a taker may trade. What a client takes waits for the next beat, so that the market
    does not depend on how its requests fell into packets.
    """

    def __init__(self, seed: int, sequencer: Sequencer) -> None:
        self.beats = Beats(sequencer, self._take_turn)
        self._seed, self._sequencer = seed, sequencer
        self._ledger, self._markets = sequencer.engine.ledger, sequencer.engine.markets
        self._supplied: dict[tuple[str, str], Listing] = {}
        self._entered: defaultdict[tuple[str, str], list[Order]] = defaultdict(list)
        self._stale: dict[Listing, None] = {}
        self._is_trading = False
        sequencer.publishers.append(self._follow)

    def resume(self) -> None:
        """Call it once the configuration has been applied."""
        for name, blotter in self._ledger.blotters.items():
            for order in blotter.open.values() if blotter.trader.protocol == HOUSE else ():
                self._entered[name, order.terms.symbol].append(order)
        for market in self._markets.values():
            for listing in market.listings.values():
                quotes = self._open(listing, house.trader(market.name))
                self._enrol(listing)
                if quotes and _mode(listing) == "active":
                    del self._stale[listing]
                elif quotes:
                    self._mark(listing)

    def _enrol(self, listing: Listing) -> None:
        if _mode(listing) or (listing.market, listing.symbol) in self._supplied:
            self._supplied[listing.market, listing.symbol] = listing
            self._mark(listing)
        if _mode(listing) == "active":
            self.beats.include(listing)

    # After others have acted

    def _follow(self, steps: list[Step]) -> None:
        for step in steps:
            if self._supplied or type(step.command) in _ENROLLING:
                self._notice(step.command, step.events)

    def _notice(self, command: commands.Command, happened: list[events.Event]) -> None:
        if isinstance(command, _ENROLLING):
            named = command.instrument if isinstance(command, commands.ListInstrument) else command
            if named.symbol and not (happened and isinstance(happened[-1], events.CommandRefused)):
                self._enrol(self._markets[named.market].listings[named.symbol])
        if not self._supplied or self._is_trading or not happened:
            return
        if isinstance(command, commands.MassStatus):
            return
        if isinstance(command, commands.MassCancel):
            for listing in self._supplied.values():
                if _mode(listing) != "active":
                    self._mark(listing)
        elif not hasattr(command, "client_id"):
            for listing in self._supplied.values():
                self._mark(listing)
        elif isinstance(first := happened[0], events.OrderEvent):
            requested = self._supplied.get((first.order.market, first.order.terms.symbol))
            if requested is not None and _mode(requested) != "active":
                self._mark(requested)

    def _mark(self, listing: Listing) -> None:
        if not self._stale:
            self._sequencer.submit(self._top_up)
        self._stale[listing] = None

    def _top_up(self) -> None:
        stale, self._stale = self._stale, {}
        for listing in stale:
            with self._trading(listing):
                self._quote(listing, may_take=False)
                if _mode(listing) != "active":
                    for order in self._open(listing, house.trader(listing.market, _TAKER)):
                        self._cancel(listing, order)

    # At each beat

    def _take_turn(self, listing: Listing) -> None:
        if _mode(listing) == "active" and _takes_cancels(listing):
            with self._trading(listing):
                self._quote(listing, may_take=True)
                self._take(listing)

    def _take(self, listing: Listing) -> None:
        """Its order rests until the next beat, so that an auction has one that crosses."""
        taker, chance = house.trader(listing.market, _TAKER), self._chance(listing, "take")
        resting = self._open(listing, taker)
        for order in resting:
            self._cancel(listing, order)
        if resting or chance.random() < 0.5:
            quoted, price = chance.choice(list(self._ladder(listing, _TAKEN_LEVELS)))
            side: Side = "sell" if quoted == "buy" else "buy"
            terms = Terms(listing.symbol, side, chance.randint(*_TAKEN_LOTS) * listing.lot, price)
            self._enter(listing, taker, terms)

    # Orders

    def _quote(self, listing: Listing, may_take: bool) -> None:
        maker = house.trader(listing.market)
        missing = dict.fromkeys(self._ladder(listing, _LEVELS) if _mode(listing) else ())
        for order in self._open(listing, maker):
            if (quote := (order.terms.side, order.price)) in missing:
                del missing[quote]
            else:
                self._cancel(listing, order)
        for side, price in missing:
            if may_take or not any(listing.book.side(side != "buy").queues(price)):
                lots = self._chance(listing, f"{side} {price}").randint(*_QUOTED_LOTS)
                self._enter(listing, maker, Terms(listing.symbol, side, lots * listing.lot, price))

    def _ladder(self, listing: Listing, levels: int) -> Iterator[tuple[Side, Price | None]]:
        bid = ask = listing.reference
        if _mode(listing) == "active":
            bid = ask = fair_price(self._seed, listing, self._age)
        for _ in range(levels):
            bid, ask = listing.ticks.below(bid), listing.ticks.above(ask)
            yield "buy", bid
            yield "sell", ask

    def _chance(self, listing: Listing, purpose: str) -> random.Random:
        """It counts from the origin, so a market that was reset draws the numbers of a new one."""
        draw = f"L{self._ledger.counters.report - self._ledger.origin.report}"
        if _mode(listing) == "active":
            draw = f"{self._age} {purpose}"
        return random.Random(f"{self._seed} {listing.symbol} {draw}")

    @property
    def _age(self) -> int:
        return on_the_beat(self._sequencer.now) - instant(self._ledger.origin.day)

    def _open(self, listing: Listing, trader: Trader) -> list[Order]:
        entered = self._entered[trader.id, listing.symbol]
        entered[:] = still_open = [order for order in entered if order.leaves]
        return still_open

    def _enter(self, listing: Listing, trader: Trader, terms: Terms) -> None:
        execute, ledger = self._sequencer.execute, self._ledger
        if HOUSE not in ledger.participants:
            execute(commands.AdmitParticipant(Participant(HOUSE)))
        if trader.id not in ledger.blotters:
            execute(commands.AdmitTrader(trader))
        try:
            listing.check(terms, trader, None)
        except Rejection:
            return
        execute(commands.EnterOrder(trader.id, name := f"L{ledger.counters.report}", terms))
        self._entered[trader.id, listing.symbol].append(ledger.blotters[trader.id].orders[name])

    def _cancel(self, listing: Listing, order: Order) -> None:
        if order.leaves and _takes_cancels(listing):
            self._sequencer.execute(commands.CancelOrder(order.session, None, order.client_id))

    @contextmanager
    def _trading(self, listing: Listing) -> Iterator[None]:
        self._is_trading = True
        with blaming(ListingFault(listing.market, listing.symbol)):
            yield
        self._is_trading = False


def _mode(listing: Listing) -> bool | str:
    return not listing.state.fault and (listing.state.next_spec or listing.spec).liquidity


def _takes_cancels(listing: Listing) -> bool:
    try:
        listing.check_cancel()
    except Rejection:
        return False
    return True
