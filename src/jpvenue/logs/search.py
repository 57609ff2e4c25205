"""Finds the entries that a query asks for."""

import datetime
from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Annotated

from msgspec import Meta, Struct

from jpvenue.core.reference import Count
from jpvenue.core.units import Instant, instant, japan_time
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import suggestion
from jpvenue.journal.reader import JournalReader
from jpvenue.logs.chain import Chain
from jpvenue.logs.entries import Entry
from jpvenue.logs.fields import type_names
from jpvenue.protocols.fix.codec import has_field

_LONGEST_TYPE_CODE = 2
_When = datetime.datetime | datetime.time | None


class Query(Struct, frozen=True):
    session: Annotated[str | None, Meta(description="Only this session.")] = None
    clordid: Annotated[
        str | None, Meta(description="An order's whole chain, by any ClOrdID or OUCH token in it.")
    ] = None
    symbol: Annotated[str | None, Meta(description="Only this instrument.")] = None
    type: Annotated[
        tuple[str, ...], Meta(description="Such as D,8 or ExecutionReport; or session, operator.")
    ] = ()
    rejects: Annotated[bool, Meta(description="Only rejections and refusals.")] = False
    date: Annotated[datetime.date | None, Meta(description="Only this trading day.")] = None
    since: Annotated[_When, Meta(description="From this venue time.")] = None
    until: Annotated[_When, Meta(description="Before this venue time.")] = None
    last: Annotated[Count | None, Meta(description="Only the latest so many.")] = None


class Search:
    def __init__(self, reader: JournalReader, query: Query) -> None:
        self._reader, self._query = reader, query
        self._chain = Chain(reader, query.clordid) if query.clordid else None
        self._types = {*query.type, *(name.lower() for name in query.type if len(name) > 1)}
        self._in_symbol: set[tuple[str, str]] = set()  # not every message names its symbol
        self._next_batch = 1
        for name in query.type:
            if len(name) > _LONGEST_TYPE_CODE and name.lower() not in (known := type_names()):
                raise UsageError(f"there is no type {name}; {suggestion(name.lower(), known)}")
        if query.since and query.until and self._instant(query.since) > self._instant(query.until):
            raise UsageError("--since is after --until")

    def entries(self) -> Iterable[Entry]:
        """Oldest first. A later call gives those that have been stored since."""
        within, query = self._scope(), self._query
        last = query.last if self._next_batch == 1 else None
        self._next_batch = max(self._next_batch, within.stop)
        if self._chain is not None:
            runs = [range(batch, batch + 1) for batch in self._chain.batches(within)]
            found: Iterable[Entry] = (entry for run in runs for entry in self._matching(run))
        elif last is None or query.symbol:
            found = self._matching(within)
        else:
            batches = (list(self._matching(range(n, n + 1))) for n in reversed(within))
            return list(islice((e for batch in batches for e in reversed(batch)), last))[::-1]
        return found if last is None else deque(found, last)

    def _scope(self) -> range:
        query, reader = self._query, self._reader
        first, end = max(self._next_batch, reader.first_id()), reader.last_id() + 1
        if query.date is not None:
            reader.check_not_archived(query.date)
            day = reader.days().get(query.date, range(0))
            first, end = max(first, day.start), min(end, day.stop)
        if query.since is not None:
            first = self._first_at(query.since, range(first, end))
        if query.until is not None:
            end = self._first_at(query.until, range(first, end))
        return range(first, end)

    def _first_at(self, when: datetime.datetime | datetime.time, batches: range) -> int:
        return batches.start + bisect_left(batches, self._instant(when), key=self._reader.time_of)

    def _instant(self, when: datetime.datetime | datetime.time) -> Instant:
        """A time with no date is on the query's day, or else the latest."""
        if isinstance(when, datetime.datetime):
            return instant(when.date(), when.time())
        last = self._reader.last()
        return instant(self._query.date or japan_time(last.time if last else 0).date(), when)

    def _matching(self, batches: range) -> Iterator[Entry]:
        for stamp, traffic in self._reader.traffic(batches):
            for each in traffic:
                if not each.stream.startswith("feed:") and self._wants(entry := Entry(stamp, each)):
                    yield entry

    def _wants(self, entry: Entry) -> bool:
        query = self._query
        if query.session not in (None, entry.session):
            return False
        if query.symbol is not None and not self._is_in_symbol(entry):
            return False
        if query.rejects and not entry.content.is_rejection:
            return False
        if query.rejects and query.session is None and has_field(entry.content.data, 797, "Y"):
            return False  # a drop copy of one that is listed anyway
        if self._types and self._types.isdisjoint((entry.content.type, entry.content.name.lower())):
            return False
        return self._chain is None or self._chain.holds(entry)

    def _is_in_symbol(self, entry: Entry) -> bool:
        symbol = entry.content.symbol
        names = {(entry.session, name) for name in entry.content.client_ids}
        wanted = symbol == self._query.symbol if symbol else not self._in_symbol.isdisjoint(names)
        if wanted:
            self._in_symbol |= names
        else:
            self._in_symbol -= names
        return wanted
