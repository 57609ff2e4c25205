"""Follows a ClOrdID to its order, and the order through every replace."""

from collections.abc import Iterable
from datetime import date

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import order_name
from jpvenue.logs.entries import Entry


class Chain:
    def __init__(self, reader: JournalReader, client_id: str) -> None:
        self._reader = reader
        self._wanted = client_id
        self._order_ids: set[str] = set()
        self._names: set[tuple[date, str, str]] = set()  # a day, a session and a ClOrdID

    def batches(self, within: range) -> list[int]:
        """Those that may hold a message of the chain."""
        named = self._reader.mentioning([self._wanted], within)
        self._learn(named)
        related = self._reader.mentioning(list(map(order_name, self._order_ids)), within)
        self._learn(related)
        return sorted({*named, *related})

    def holds(self, entry: Entry) -> bool:
        content = entry.content
        if content.order_id in self._order_ids:
            return True
        return any(
            name == self._wanted or (entry.stamp.day, entry.session, name) in self._names
            for name in content.client_ids
        )

    def _learn(self, batches: Iterable[int]) -> None:
        for batch in batches:
            for stamp, steps in self._reader.steps(range(batch, batch + 1)):
                for event in (event for step in steps for event in step.events):
                    if isinstance(event, events.OrderEvent | events.ChangeRejected) and event.order:
                        self._consider(stamp.day, event.order, getattr(event, "client_id", None))

    def _consider(self, day: date, order: OrderView, request_id: str | None) -> None:
        names = {order.client_id, request_id or order.client_id}
        if order.id and (self._wanted in names or str(order.id) in self._order_ids):
            self._order_ids.add(str(order.id))
            self._names |= {(day, order.session, name) for name in names}
