"""The batches that a query's dates and times leave to be searched."""

import datetime
from bisect import bisect_left

from jpvenue.core.units import NEVER, Instant, instant, japan_time
from jpvenue.errors import UsageError
from jpvenue.journal.reader import JournalReader
from jpvenue.logs.query import Query


class Scope:
    def __init__(self, reader: JournalReader, query: Query) -> None:
        self._reader, self._query = reader, query
        batch, _, place = (query.before or f"{NEVER}.0").partition(".")
        self.before = int(batch), int(place)
        if query.since and query.until and self._instant(query.since) > self._instant(query.until):
            raise UsageError("--since is after --until")
        if query.date is not None:
            reader.check_not_archived(query.date)
        elif isinstance(query.until, datetime.datetime):
            reader.check_not_archived(query.until.date())

    def days(self, first: int) -> range:
        """The batches of the query's day, or of every day, from `first` on."""
        held, day = self._reader.held(), self._query.date
        whole = held if day is None else self._reader.days().get(day, range(0))
        return range(max(first, whole.start), min(held.stop, whole.stop))

    def narrowed(self, batches: range) -> range:
        first, end = batches.start, min(batches.stop, self.before[0] + 1)
        if self._query.since is not None:
            first = self._first_at(self._query.since, range(first, end))
        if self._query.until is not None:
            end = self._first_at(self._query.until, range(first, end))
        return range(first, end)

    def left_out(self) -> str | None:
        """Says so if days that the query takes in have been archived."""
        since, archived = self._query.since, self._reader.archived()
        if not archived or self._query.date is not None:
            return None
        last = archived[max(archived)]
        if since is not None and japan_time(self._instant(since)).date() > last.day:
            return None
        return f"The days up to {last.day} are archived; search them with --data {last.folder}"

    def _first_at(self, when: datetime.datetime | datetime.time, batches: range) -> int:
        return batches.start + bisect_left(batches, self._instant(when), key=self._reader.time_of)

    def _instant(self, when: datetime.datetime | datetime.time) -> Instant:
        """A time with no date is on the query's day, or else the latest."""
        if isinstance(when, datetime.datetime):
            return instant(when.date(), when.time())
        last = self._reader.last()
        return instant(self._query.date or japan_time(last.time if last else 0).date(), when)
