"""Follows a ClOrdID or an OrderID to its orders, and each order through every replace."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.journal.reader import JournalReader, Stamp
from jpvenue.journal.records import order_name
from jpvenue.logs.entries import Entry, Timeline


class Chain:
    """A ClOrdID can be many orders': each session has its own, and may use it again another day."""

    def __init__(self, reader: JournalReader, client_id: str | None, order_id: int | None) -> None:
        self._reader, self._client_id, self._order_id = reader, client_id, order_id
        self._orders: dict[str, Timeline] = {}  # by OrderID
        # By day, session and ClOrdID: whose name it was in each batch.
        self._named: defaultdict[tuple[date, str, str], dict[int, Timeline]] = defaultdict(dict)
        self._senders: dict[str, str] = {}  # of rejected orders, by the rejection's ExecID

    def batches(self, within: range) -> set[int]:
        """Those that may hold a message of the chain."""
        named = self._reader.mentioning(
            [self._client_id or order_name(self._order_id or 0)], within
        )
        self._learn(named)
        related = self._reader.mentioning(list(map(order_name, self._orders)), within)
        self._learn(related)
        return {*named, *related}

    def timeline_of(self, entry: Entry) -> Timeline | None:
        """None if the entry is not of the chain."""
        content, stamp = entry.content, entry.stamp
        if entry.kind == "out" and (order_id := content.order_id) and order_id.isdigit():
            return self._orders.get(order_id)
        session = self._senders.get(entry.exec_id or "", entry.session)
        for name in sorted(content.client_ids):
            if owners := self._named.get((stamp.day, session, name)):
                return owners[max((b for b in owners if b <= stamp.batch), default=min(owners))]
        if self._order_id is None and self._client_id in content.client_ids:
            return Timeline(None, session, stamp.day)
        return None

    def _learn(self, batches: Iterable[int]) -> None:
        for batch in batches:
            for stamp, steps in self._reader.steps(range(batch, batch + 1)):
                for event in (event for step in steps for event in step.events):
                    if isinstance(event, events.OrderEvent | events.ChangeRejected) and event.order:
                        self._consider(stamp, event.order, getattr(event, "client_id", None))

    def _consider(self, stamp: Stamp, order: OrderView, request_id: str | None) -> None:
        names = {order.client_id, request_id or order.client_id}
        is_wanted = self._client_id in (None, *names) and self._order_id in (None, order.id)
        if is_wanted and not order.id:
            self._senders[str(order.report_id)] = order.session
        elif is_wanted or str(order.id) in self._orders:
            timeline = Timeline(order.id, order.session, stamp.day)
            timeline = self._orders.setdefault(str(order.id), timeline)
            for name in names:
                self._named[stamp.day, order.session, name][stamp.batch] = timeline
