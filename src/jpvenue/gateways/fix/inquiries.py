"""Answers one session's questions about the market, and keeps its subscriptions."""

from jpvenue.core.faults import FeedFault, blaming
from jpvenue.core.problems import Problem
from jpvenue.gateways.fix.market_data import FEED, MarketData, Watch
from jpvenue.gateways.fix.statuses import Statuses, StatusWatch
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.market import instruments
from jpvenue.protocols.fix.market.requests import Decline, Inquiry
from jpvenue.protocols.fix.parsing import Unanswerable


class Inquiries:
    """A subscription lasts until it is ended, or until the next Logon or disconnection."""

    def __init__(self, out: JournalStore, market_data: MarketData, statuses: Statuses) -> None:
        self.limit, self._has_spent = 0, False
        self._out, self._market_data, self._statuses = out, market_data, statuses
        self._books: dict[str, list[Watch]] = {}  # by request id
        self._snapshots: list[Watch] = []  # asked for once, and perhaps not sent yet
        self._status_watches: dict[tuple[str, str], StatusWatch] = {}  # by type and request id

    def answer(self, inquiry: Inquiry, header: str, throttled: Problem | None) -> None:
        """Raises Unanswerable."""
        try:
            if throttled is not None:
                raise Decline("too_many", throttled.text, code=throttled.code)
            if self._market_data.halt.reason:
                raise Decline("too_many", "a fault has halted market data", code="HALTED")
            with blaming(FeedFault(FEED), but=(Decline, Unanswerable)):
                self._serve(inquiry, header)
        except Decline as why:
            self._out.report(inquiry.declined(why), header)

    def _serve(self, inquiry: Inquiry, header: str) -> None:
        if inquiry.kind in ("x", "c"):
            self._has_spent = True
            with self._market_data.allowance.spending():
                self._define(inquiry, header)
        elif inquiry.mode() == "unsubscribe":
            self._unsubscribe(inquiry)
        elif inquiry.kind == "V":
            self._watch_books(inquiry, header)
        else:
            self._watch_status(inquiry, header)

    def catch_up(self) -> bool:
        """False if nothing was due."""
        self._has_spent = self._market_data.catch_up(self._watches())
        return self._has_spent

    def take_wait(self) -> float:
        """An answer may overdraw the allowance. The session's next request then waits."""
        has_spent, self._has_spent = self._has_spent, False
        return self._market_data.allowance.wait if has_spent else 0

    def start_again(self) -> None:
        self._market_data.start_again(self._watches())

    def end_all(self) -> None:
        for watch in self._watches():
            self._market_data.end(watch)
        for status_watch in self._status_watches.values():
            self._statuses.end(status_watch)
        self._books, self._status_watches = {}, {}

    def count(self) -> int:
        return len(self._watches()) + len(self._status_watches)

    def _watches(self) -> list[Watch]:
        subscribed = (each for request in self._books.values() for each in request)
        return [*self._unsent_snapshots(), *subscribed]

    def _unsent_snapshots(self) -> list[Watch]:
        return [each for each in self._snapshots if each.is_live]

    def _define(self, inquiry: Inquiry, header: str) -> None:
        listings, is_all = inquiry.selection()
        if inquiry.kind == "x":
            for part in instruments.security_list(listings, inquiry.id):
                self._out.report(part, header)
        elif not listings:
            raise Decline("unknown_symbol", f"nothing is listed on {inquiry.market.name}")
        else:
            for definition in instruments.definitions(listings, inquiry.id, is_all):
                self._out.report(definition, header)

    def _watch_books(self, inquiry: Inquiry, header: str) -> None:
        listings, wanted, is_incremental = inquiry.market_data()
        self._check_room(inquiry, inquiry.id in self._books, len(listings))
        once, head = inquiry.mode() == "once", header + codec.encode([(262, inquiry.id)])
        watches = [
            self._market_data.watch(
                each, wanted, self._out, head, incremental=is_incremental, once=once
            )
            for each in listings
        ]
        if once:
            self._snapshots = self._unsent_snapshots() + watches
        else:
            self._books[inquiry.id] = watches
        what = "asked for a snapshot of" if once else "subscribed to"
        symbols = listings[0].symbol if len(listings) == 1 else f"{len(listings)} instruments"
        self._out.note(f"market data: {inquiry.id} {what} {symbols}; 35=W and X are not logged")
        self._market_data.publish_what_time_allows()

    def _watch_status(self, inquiry: Inquiry, header: str) -> None:
        inquiry.check_market()
        subject = inquiry.market.name, inquiry.listing().symbol if inquiry.kind == "e" else None
        watch, key = StatusWatch(subject, self._out, header, inquiry.id), (inquiry.kind, inquiry.id)
        if goes_on := inquiry.mode() == "subscribe":
            self._check_room(inquiry, key in self._status_watches, 1)
            self._status_watches[key] = watch
        self._statuses.answer(watch, goes_on)

    def _check_room(self, inquiry: Inquiry, is_in_use: bool, more: int) -> None:
        if is_in_use:
            raise Decline("duplicate_id", f"{inquiry.id} is a subscription already")
        if (count := self.count()) + more > self.limit:
            text = f"{more} more on top of {count} is over {self.limit} (limits.subscriptions)"
            raise Decline("too_many", text)

    def _unsubscribe(self, inquiry: Inquiry) -> None:
        if inquiry.kind == "V" and inquiry.id in self._books:
            for watch in self._books.pop(inquiry.id):
                self._market_data.end(watch)
        elif (key := (inquiry.kind, inquiry.id)) in self._status_watches:
            self._statuses.end(self._status_watches.pop(key))
        else:
            raise Decline("unknown_id", f"this connection has no subscription {inquiry.id}")
