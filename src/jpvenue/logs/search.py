"""Finds the entries that a query asks for."""

from collections.abc import Iterable, Iterator
from itertools import islice

from jpvenue.journal import topics
from jpvenue.journal.delivery import Deliveries, Delivery
from jpvenue.journal.reader import JournalReader
from jpvenue.logs import filters
from jpvenue.logs.chain import Chain
from jpvenue.logs.entries import Entry, Timeline
from jpvenue.logs.executions import Execution, Match
from jpvenue.logs.filters import Filter
from jpvenue.logs.instruments import Instruments
from jpvenue.logs.query import Query
from jpvenue.logs.scope import Scope
from jpvenue.protocols.fix.codec import has_field


class Search:
    """The index picks the batches, the filters their likely messages, and only those are parsed."""

    def __init__(self, reader: JournalReader, query: Query, *more: Filter) -> None:
        self._reader, self._query = reader, query
        self.scope = Scope(reader, query)
        self._codes = filters.type_codes(query.type) if query.type else set()
        self._types = {*query.type, *(name.lower() for name in query.type if len(name) > 1)}
        self._filters = [*self._filters_asked_for(), *more]
        is_of_orders = query.clordid or query.order_id
        self._chain = Chain(reader, query.clordid or None, query.order_id) if is_of_orders else None
        self._executions: list[Execution | Match] = []
        if query.exec_id:
            self._executions.append(Execution(reader, query.exec_id))
        if query.match_id:
            self._executions.append(Match(reader, query.match_id))
        self._instruments = Instruments(reader)
        self._next_batch = 1

    def entries(self) -> Iterable[Entry]:
        """Oldest first, and order by order. A later call gives those stored since."""
        days = self.scope.days(self._next_batch)
        last = self._query.last if self._next_batch == 1 else None
        self._next_batch = max(self._next_batch, days.stop)
        self._deliveries = Deliveries(self._reader)
        runs = self._runs(days)
        found: Iterable[Entry]
        if last is None:
            found = (entry for run in runs for entry in self._matching(run))
        else:
            found = reversed(list(islice(self._newest_first(runs), last)))
        return map(self._described, found if self._chain is None else _by_timeline(found))

    # Which batches

    def _runs(self, days: range) -> list[range]:
        """An id is followed through whole days, since it may be given outside the times asked."""
        within = self.scope.narrowed(days)
        if lookups := [each for each in (self._chain, *self._executions) if each is not None]:
            batches = set.intersection(*(each.batches(days) for each in lookups))
            return [range(batch, batch + 1) for batch in sorted(batches) if batch in within]
        if self._query.waiting:
            within = self._with_waiting(within)
        return self._reader.runs_about(self._topics(), within)

    def _topics(self) -> list[list[str]]:
        query = self._query
        subjects = [self._codes, {topics.REFUSAL} if query.rejects else set()]
        groups = [
            [topics.traffic_topic(query.session, s) for s in some] for some in subjects if some
        ]
        if not groups and query.session is not None:
            groups.append([topics.traffic_topic(query.session, None)])
        if query.symbol is not None:
            groups.append([topics.symbol_topic(query.symbol)])
        return groups

    def _with_waiting(self, within: range) -> range:
        sessions = [self._query.session] if self._query.session else self._reader.sessions()
        ends = [
            self._reader.batch_of(stream, epoch, number)
            for stream in (
                f"{protocol}:{each}" for each in sessions for protocol in ("fix", "ouch")
            )
            for epoch, *numbers in self._deliveries.waiting(stream)
            for number in numbers
        ]
        if not ends:
            return range(0)
        return range(max(within.start, min(ends)), min(within.stop, max(ends) + 1))

    # Which entries

    def _filters_asked_for(self) -> Iterator[Filter]:
        query = self._query
        if query.session is not None:
            yield filters.of_session(query.session)
        yield filters.is_no_feed_message
        if query.symbol is not None:
            yield filters.of_no_other_symbol(query.symbol)
        if query.type:
            yield filters.of_types(self._codes)
        if query.rejects:
            yield filters.is_refusal
        if query.rejects and query.session is None:
            yield filters.is_no_drop_copy  # its original is listed

    def _newest_first(self, runs: list[range]) -> Iterator[Entry]:
        for run in reversed(runs):
            for batch in reversed(run):
                yield from reversed(list(self._matching(range(batch, batch + 1))))

    def _matching(self, batches: range) -> Iterator[Entry]:
        for stamp, traffic in self._reader.traffic(batches):
            likely = list(enumerate(traffic))
            for passes in self._filters:
                likely = [each for each in likely if passes(each[1])]
            yield from filter(self._wants, (Entry(stamp, *each) for each in likely))

    def _wants(self, entry: Entry) -> bool:
        query = self._query
        if (entry.stamp.batch, entry.place) >= self.scope.before:
            return False
        if self._types and self._types.isdisjoint((entry.content.type, entry.content.name.lower())):
            return False
        if query.symbol is not None and not self._is_in(query.symbol, entry):
            return False
        if query.waiting and self._delivery_of(entry) != "waiting":
            return False
        if self._chain is not None:
            entry.timeline = self._chain.timeline_of(entry)
            if entry.timeline is None:
                return False
        return all(each.holds(entry) for each in self._executions)

    def _is_in(self, symbol: str, entry: Entry) -> bool:
        return has_field(entry.data, 55, symbol) or self._instruments.symbol_of(entry) == symbol

    def _delivery_of(self, entry: Entry) -> Delivery | None:
        is_outgoing = entry.kind == "out"
        return self._deliveries.of(entry.traffic, entry.stamp.batch) if is_outgoing else None

    def _described(self, entry: Entry) -> Entry:
        entry.delivery = self._delivery_of(entry)
        entry.instrument_name = self._instruments.name_of(entry)
        return entry


def _by_timeline(entries: Iterable[Entry]) -> list[Entry]:
    timelines: dict[Timeline | None, list[Entry]] = {}
    for entry in entries:
        timelines.setdefault(entry.timeline, []).append(entry)
    return [entry for timeline in timelines.values() for entry in timeline]
