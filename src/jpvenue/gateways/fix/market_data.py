"""Sends books and trades to their subscribers, in a bounded share of the venue's time.

Trading only marks a book as changed. What a subscriber gets is the difference between two pictures
of it, so the busier the venue is, the more changes one message holds.
"""

import asyncio
import time
from collections.abc import Iterable
from dataclasses import dataclass, field

from jpvenue.core import events
from jpvenue.core.commands import Command
from jpvenue.core.listing import Listing
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.protocols.fix.market import depth
from jpvenue.protocols.fix.market.depth import LastTrades, Picture, Wanted
from jpvenue.protocols.fix.market.reports import Action, Entry, Increment, Snapshot
from jpvenue.protocols.fix.profiles import Profile
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.runtime.sequencer import Sequencer

_SHARE = 0.1  # of the processor's time
_BURST_SECONDS = 0.02
_DELIVERY_SECONDS = 0.0001  # what follows for each subscriber: a stored number, and a write
_ENTRIES_AT_ONCE = 100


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
    def __init__(self, sequencer: Sequencer) -> None:
        self._sequencer, self._last_trades = sequencer, LastTrades(sequencer.engine.ledger)
        self._views: dict[tuple[str, str], dict[Wanted, View]] = {}
        self._due: dict[View, None] = {}
        self._skipped: dict[JournalStore, dict[View, None]] = {}  # while it read too slowly
        self._credit, self._credited_at = _BURST_SECONDS, time.monotonic()
        self._is_coming = False
        sequencer.publishers.append(self._follow)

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
        views = self._views.setdefault((listing.market, listing.symbol), {})
        view = views.setdefault(wanted, View(listing, wanted))
        view.watches[watch := Watch(view, out, head, incremental, once)] = None
        self._mark([view])
        return watch

    def end(self, watch: Watch) -> None:
        view = watch.view
        del view.watches[watch]
        if not view.watches:
            views = self._views[key := (view.listing.market, view.listing.symbol)]
            del views[view.wanted]
            self._due.pop(view, None)
            if not views:
                del self._views[key]

    def start_again(self, watches: Iterable[Watch]) -> None:
        for watch in watches:
            watch.needs_snapshot = True
            self._mark([watch.view])

    def catch_up(self, watches: Iterable[Watch]) -> None:
        """Now, whatever time it takes."""
        for watch in watches:
            if watch.view in self._due or (watch.needs_snapshot and not watch.out.is_read_slowly):
                self._publish(watch.view)

    def look_at_slow_readers(self) -> None:
        for out in [each for each in self._skipped if not each.is_read_slowly]:
            self._mark(view for view in self._skipped.pop(out) if view.watches)

    # What has changed

    def _follow(self, command: Command, happened: list[events.Event]) -> None:
        if not (views := self._views):
            return
        for event in happened:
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
                if isinstance(event, events.MarketPhaseChanged):  # orders may join the book
                    self._mark(view for each in views.values() for view in each.values())
                continue
            if key in views:
                self._mark(views[key].values())

    def _note_trade(self, trade: events.Traded, action: Action) -> tuple[str, str]:
        if (key := (trade.buy.market, trade.buy.terms.symbol)) in self._views:
            entry = depth.trade_entry(trade, action)
            for view in self._views[key].values():
                if "trade" in view.wanted.kinds:
                    view.trades.append(entry)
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
        if self._due:
            wait = -self._credit / _SHARE
            asyncio.get_running_loop().call_later(wait, self._sequencer.submit, self._take_turn)
        self._is_coming = bool(self._due)

    def publish_what_time_allows(self) -> None:
        now = time.monotonic()
        self._credit = min(self._credit + (now - self._credited_at) * _SHARE, _BURST_SECONDS)
        self._credited_at = now
        served: set[JournalStore] = set()
        while self._due and self._credit > 0:
            began, view, before = time.thread_time(), next(iter(self._due)), len(served)
            served |= self._publish(view)
            self._credit -= time.thread_time() - began + (len(served) - before) * _DELIVERY_SECONDS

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
