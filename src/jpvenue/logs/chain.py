"""Follows a ClOrdID or an OrderID to its orders, and each order through every replace."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.journal.reader import JournalReader, Stamp
from jpvenue.journal.records import order_name
from jpvenue.journal.topics import CLIENTS_REJECT
from jpvenue.logs.entries import Entry, Timeline
from jpvenue.protocols.fix import admin, codec

_RUNS_AFTER_A_REPORT = 2


class Chain:
    """A ClOrdID can be many orders': each session has its own, and may use it again another day."""

    def __init__(self, reader: JournalReader, client_id: str | None, order_id: int | None) -> None:
        self._reader, self._client_id, self._order_id = reader, client_id, order_id
        self._orders: dict[str, Timeline] = {}  # by OrderID
        # By day, session and ClOrdID: whose name it was in each batch.
        self._named: defaultdict[tuple[date, str, str], dict[int, Timeline]] = defaultdict(dict)
        self._senders: dict[str, str] = {}  # of rejected orders, by the rejection's ExecID
        # By stream and sequence number: the batch and epoch of each FIX report, and its order.
        self._reports: defaultdict[tuple[str, str], dict[int, tuple[int, Timeline]]] = defaultdict(
            dict
        )

    def batches(self, within: range) -> set[int]:
        """Those that may hold a message of the chain."""
        wanted = [self._client_id or order_name(self._order_id or 0)]
        related = named = self._reader.mentioning(wanted, within)
        self._learn(named)
        if (orders := list(map(order_name, self._orders))) != wanted:
            related = self._reader.mentioning(orders, within)
            self._learn(related)
        return {*named, *related, *self._after_reports(related, within)}

    def timeline_of(self, entry: Entry) -> Timeline | None:
        """None if the entry is not of the chain."""
        content, stamp = entry.content, entry.stamp
        if entry.kind == "out" and (order_id := content.order_id) and order_id.isdigit():
            return self._orders.get(order_id)
        if entry.protocol == "fix" and entry.kind == "in" and content.type in admin.REJECTS:
            return self._rejected_by(entry)
        session = self._senders.get(entry.exec_id or "", entry.session)
        if timeline := self._named_by(entry, session):
            return timeline
        if self._order_id is None and self._client_id in content.client_ids:
            return Timeline(None, session, stamp.day)
        return None

    def _named_by(self, entry: Entry, session: str) -> Timeline | None:
        """A FIX cancel or replace is of the order that it names in 41, whatever its own id."""
        is_fix, batch = entry.protocol == "fix", entry.stamp.batch
        previous = codec.value_of(entry.data, 41) if is_fix else None
        for name in [previous] if previous else sorted(entry.content.client_ids):
            if owners := self._named.get((entry.stamp.day, session, name)):
                latest = max((each for each in owners if each <= batch), default=min(owners))
                is_a_later_orders = is_fix and not previous and latest < batch
                if name == self._client_id or not is_a_later_orders:
                    return owners[latest]
        return None

    def _rejected_by(self, reject: Entry) -> Timeline | None:
        """It names a report by a number, which a reset since then would have given to another."""
        stream, batch = reject.traffic.stream, reject.stamp.batch
        sent = self._reports.get((stream, codec.value_of(reject.data, 45) or ""), {})
        if not (earlier := [each for each in sent if each <= batch]):
            return None
        epoch, timeline = sent[max(earlier)]
        return None if 0 < self._reader.batch_of(stream, epoch + 1, 0) <= batch else timeline

    def _after_reports(self, batches: list[int], within: range) -> set[int]:
        """Those in which a client may have rejected one of the reports in these."""
        if not self._orders or not (runs := self._reader.runs_about([[CLIENTS_REJECT]], within)):
            return set()
        for batch in batches:
            for _, traffic in self._reader.traffic(range(batch, batch + 1)):
                for each in (t for t in traffic if t.number and t.stream.startswith("fix:")):
                    if timeline := self._orders.get(codec.value_of(each.data, 37) or ""):
                        self._reports[each.stream, str(each.number)][batch] = each.epoch, timeline
        firsts = {bisect_right(runs, batch, key=lambda run: run.stop) for batch in batches}
        return {b for at in firsts for run in runs[at : at + _RUNS_AFTER_A_REPORT] for b in run}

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
