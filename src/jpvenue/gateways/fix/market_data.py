"""Sends books and trades to their subscribers, in a bounded share of the venue's time.

Trading only marks a book as changed. What a subscriber gets is the difference between two pictures
of it, so the busier the venue is, the more changes one message holds.
"""

import asyncio
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from jpvenue.core import events
from jpvenue.core.faults import FeedFault, blaming
from jpvenue.core.listing import Listing
from jpvenue.gateways.fix.allowance import Allowance
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Step
from jpvenue.protocols.fix.market import depth
from jpvenue.protocols.fix.market.depth import LastTrades, Picture, Wanted
from jpvenue.protocols.fix.market.reports import Action, Entry, Increment, Snapshot
from jpvenue.protocols.fix.profiles import Profile
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.runtime.containment import FeedHalt
from jpvenue.runtime.sequencer import Sequencer

FEED = "market_data"
_DELIVERY_SECONDS = 0.0001  # what follows for each subscriber: a stored number, and a write
_ENTRIES_AT_ONCE = 100


@dataclass(eq=False)
class _Instrument:
    """One that someone watches. Trading touches only this, however many views it has."""

    views: dict[Wanted, "View"] = field(default_factory=dict)
    trades: list[tuple[events.Traded, Action]] = field(default_factory=list)


@dataclass(eq=False)
class View:
    """One instrument, for all who want the same of it."""

    listing: Listing
    wanted: Wanted
    picture: Picture = field(default_factory=dict)
    trades: list[Entry] = field(default_factory=list)  # since that picture
    watches: dict["Watch", None] = field(default_factory=dict)


@dataclass(eq=False)
class Watch:
    """One request's interest in one instrument."""

    view: View
    out: JournalStore
    head: str  # the request's routing and id
    is_incremental: bool
    is_once: bool
    needs_snapshot: bool = True

    @property
    def is_live(self) -> bool:
        return self in self.view.watches


class MarketData:
    def __init__(self, sequencer: Sequencer, reader: JournalReader) -> None:
        self.halt = FeedHalt(FEED, sequencer, reader)
        self._sequencer, self._last_trades = sequencer, LastTrades(sequencer.engine.ledger)
        self.allowance = Allowance()
        self._instruments: dict[tuple[str, str], _Instrument] = {}
        self._changed: dict[_Instrument, None] = {}
        self._due: dict[View, None] = {}
        self._skipped: dict[JournalStore, dict[View, None]] = {}  # while it read too slowly
        self._is_coming = False
        sequencer.publishers.append(self._follow)

    def lift_halt(self) -> None:
        self.halt.lift()

    def watch(
        self,
        listing: Listing,
        wanted: Wanted,
        out: JournalStore,
        head: str,
        *,
        incremental: bool,
        once: bool,
    ) -> Watch:
        instrument = self._instruments.setdefault((listing.market, listing.symbol), _Instrument())
        view = instrument.views.setdefault(wanted, View(listing, wanted))
        view.watches[watch := Watch(view, out, head, incremental, once)] = None
        self._mark([view])
        return watch

    def end(self, watch: Watch) -> None:
        view = watch.view
        del view.watches[watch]
        if not view.watches:
            views = self._instruments[key := (view.listing.market, view.listing.symbol)].views
            del views[view.wanted]
            self._due.pop(view, None)
            if not views:
                del self._instruments[key]

    def start_again(self, watches: Iterable[Watch]) -> None:
        for watch in watches:
            watch.needs_snapshot = True
            self._mark([watch.view])

    def catch_up(self, watches: Iterable[Watch]) -> bool:
        """Now, even if that overdraws the allowance. False if nothing was due."""
        views = {watch.view: None for watch in watches if not watch.out.is_read_slowly}
        if views:
            self._spread_changes()
        due = [v for v in views if v in self._due or any(w.needs_snapshot for w in v.watches)]
        self._publish_each(due)
        return bool(due)

    def look_at_slow_readers(self) -> None:
        for out in [each for each in self._skipped if not each.is_read_slowly]:
            out.note("market data: the client has caught up, or has gone")
            self._mark(view for view in self._skipped.pop(out) if view.watches)

    # What has changed

    def _follow(self, steps: list[Step]) -> None:
        if not (watched := self._instruments):
            return
        for event in [event for step in steps for event in step.events]:
            if isinstance(event, events.OrderEvent):
                key = event.order.market, event.order.terms.symbol
            elif isinstance(event, events.Traded):
                key = self._note_trade(event, "new")
            elif isinstance(event, events.TradeBusted):
                key = self._note_trade(event.trade, "delete")
            elif isinstance(event, events.ListingEvent):
                key = event.market, event.symbol
            elif isinstance(event, events.InstrumentDescribed):
                key = event.instrument.market, event.instrument.symbol
            else:
                self._follow_all(event)
                continue
            if key in watched:
                self._changed[watched[key]] = None
        if self._changed:
            self._mark(())

    def _follow_all(self, event: events.Event) -> None:
        if isinstance(event, events.MarketPhaseChanged):  # on-close orders may join the book
            self._changed |= dict.fromkeys(self._instruments.values())
        elif isinstance(event, events.DayStarted):  # a snapshot's last trade is yesterday's
            views = (view for each in self._instruments.values() for view in each.views.values())
            self.start_again(w for view in views for w in view.watches if not w.is_incremental)

    def _note_trade(self, trade: events.Traded, action: Action) -> tuple[str, str]:
        if (key := (trade.buy.market, trade.buy.terms.symbol)) in self._instruments:
            self._instruments[key].trades.append((trade, action))
        return key

    def _mark(self, views: Iterable[View]) -> None:
        for view in views:
            self._due[view] = None
        if not self._is_coming:
            self._is_coming = True
            self._sequencer.submit(self._take_turn)

    # Publishing

    def _take_turn(self) -> None:
        self.publish_what_time_allows()
        self._is_coming = bool(self._due or self._changed)
        if self._is_coming:
            later = asyncio.get_running_loop().call_later
            later(self.allowance.wait, self._sequencer.submit, self._take_turn)

    def publish_what_time_allows(self) -> None:
        if not self.allowance.wait:
            self._spread_changes()
            self._publish_each(self._while_allowed())

    def _while_allowed(self) -> Iterator[View]:
        """At least one, or finding what has changed could use up every turn."""
        while self._due:
            yield next(iter(self._due))
            if self.allowance.wait:
                return

    def _spread_changes(self) -> None:
        changed, self._changed = self._changed, {}
        with self.allowance.spending(), blaming(FeedFault(FEED)):
            for instrument in changed:
                trades = [depth.trade_entry(*each) for each in instrument.trades]
                instrument.trades = []
                for view in instrument.views.values():
                    view.trades += trades if "trade" in view.wanted.kinds else ()
                    self._due[view] = None

    def _publish_each(self, views: Iterable[View]) -> None:
        served: set[JournalStore] = set()
        for view in views:
            with self.allowance.spending(), blaming(FeedFault(FEED)):
                newly = self._publish(view) - served
            served |= newly
            self.allowance.spend(len(newly) * _DELIVERY_SECONDS)

    def _publish(self, view: View) -> set[JournalStore]:
        """Returns who had something due."""
        self._due.pop(view, None)
        picture = depth.picture_of(view.listing, view.wanted)
        news = view.trades + depth.changes(view.picture, picture, view.listing.symbol)
        view.picture, view.trades = picture, []
        bodies: dict[tuple[Profile, bool], list[tuple[str, str]]] = {}
        for watch in (owed := [each for each in view.watches if news or each.needs_snapshot]):
            if (out := watch.out).is_read_slowly:
                self._skip(watch)
                continue
            is_whole = watch.needs_snapshot or not watch.is_incremental
            if (form := (out.profile, is_whole)) not in bodies:
                reports = [self._snapshot(view)] if is_whole else _increments(news)
                layout = out.profile.layouts[Snapshot if is_whole else Increment]
                bodies[form] = [(layout.type, layout.encode(each)) for each in reports]
            for kind, body in bodies[form]:
                out.post(kind, watch.head + body, is_kept=False)
            watch.needs_snapshot = False
            if watch.is_once:
                self.end(watch)
        return {watch.out for watch in owed}

    def _skip(self, watch: Watch) -> None:
        if watch.out not in self._skipped:
            watch.out.note("market data: the client reads too slowly, and will get new snapshots")
        watch.needs_snapshot = True
        self._skipped.setdefault(watch.out, {})[watch.view] = None

    def _snapshot(self, view: View) -> Snapshot:
        entries = depth.levels(view.picture)
        if "trade" in view.wanted.kinds and (trade := self._last_trades.of(view.listing)):
            entries.append(depth.trade_entry(trade))
        return Snapshot(view.listing.symbol, timestamp(self._sequencer.now), entries)


def _increments(news: list[Entry]) -> list[Increment]:
    starts = range(0, len(news), _ENTRIES_AT_ONCE)
    return [Increment(news[start : start + _ENTRIES_AT_ONCE]) for start in starts]
