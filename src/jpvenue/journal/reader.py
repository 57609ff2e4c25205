"""Reads a journal, whether or not its venue is running."""

import sqlite3
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple, Self

from msgspec.msgpack import Decoder

from jpvenue.core.events import Event
from jpvenue.core.units import NEVER, Instant
from jpvenue.errors import UsageError
from jpvenue.journal.database import Damage, connect, reporting_damage, unsealed
from jpvenue.journal.mentions import Matcher, about_each, any_of
from jpvenue.journal.records import ArchivedDay, Batch, Position, Span, Step, Traffic
from jpvenue.journal.skimming import EVERY_KIND, Kinds, Skimmed, Skipped, skimmer

_STEPS = Decoder(list[Step])
_TRAFFIC = Decoder(list[Traffic])
_POSITION = Decoder(Position)
_PAGE = 64  # rows in one query: no read stays open while the caller works


class Stamp(NamedTuple):
    batch: int
    day: date
    time: Instant
    wall: Instant


class JournalReader:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._database = connect(folder, writing=False)
        self.version: int = self.query("PRAGMA user_version")[0][0]
        # An archive also holds the later batches that bear on its days. They are not its own.
        ends = self.query("SELECT last_batch FROM archive") if self.version > 1 else []
        self.is_archive, self._end = bool(ends), ends[0][0] if ends else NEVER

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def query(self, sql: str, *values: object) -> list[Any]:
        with reporting_damage(self.folder):
            return self._database.execute(sql, values).fetchall()

    def cursor(self, sql: str, values: dict[str, int]) -> sqlite3.Cursor:
        return self._database.execute(sql, values)

    def last(self) -> Stamp | None:
        rows = self.query(
            "SELECT id, day, time, wall FROM batches WHERE id <= ? ORDER BY id DESC LIMIT 1",
            self._end,
        )
        with reporting_damage(self.folder):
            return _stamp(rows[0]) if rows else None

    def last_id(self) -> int:
        return last.batch if (last := self.last()) else 0

    def first_id(self) -> int:
        """Those before it have been archived."""
        if self.version == 1:
            return 1
        return int(self.query("SELECT coalesce(max(last_batch), 0) + 1 FROM archived")[0][0])

    def held(self) -> range:
        return range(self.first_id(), self.last_id() + 1)

    def archived(self) -> dict[date, ArchivedDay]:
        sql = "SELECT day, last_batch, folder, digest FROM archived ORDER BY day"
        rows = self.query(sql) if self.version > 1 else []
        with reporting_damage(self.folder):
            days = [ArchivedDay(date.fromisoformat(r[0]), r[1], r[2], unsealed(r[3])) for r in rows]
        return {each.day: each for each in days}

    def check_not_archived(self, day: date) -> None:
        if (moved := self.archived().get(day)) is not None:
            raise UsageError(f"{day} has been archived; read it with --data {moved.folder}")

    def days(self) -> dict[date, range]:
        """The batches of each stored day."""
        rows = self.query("SELECT day, first_batch FROM days ORDER BY first_batch")
        ends = [first for _, first in rows[1:]] + [self.last_id() + 1]
        return {
            date.fromisoformat(day): range(first, end)
            for (day, first), end in zip(rows, ends, strict=False)
        }

    def steps(self, batches: range) -> Iterator[tuple[Stamp, list[Step]]]:
        return self._column("steps", _STEPS, batches)

    def batches(self, wanted: range) -> Iterator[Batch]:
        """With only what recovery needs."""
        changes = "changes" if self.version > 1 else "NULL"
        for rows in self._pages(f"day, time, wall, steps, {changes}", wanted):
            for row in rows:
                try:
                    batch = Batch(*_stamp(row), _STEPS.decode(unsealed(row[4])))
                    batch.changes = None if row[5] is None else unsealed(row[5])
                except (ValueError, TypeError) as error:
                    raise self._damage(row[0], error) from error
                yield batch

    def traffic(self, batches: range) -> Iterator[tuple[Stamp, list[Traffic]]]:
        return self._column("traffic", _TRAFFIC, batches)

    def skim(self, batches: range, kinds: Kinds) -> Iterator[list[Skimmed]]:
        """Each command's events, of which only these kinds are decoded."""
        decode = skimmer(kinds).decode
        for rows in self._pages("steps", batches):
            for batch, stored in rows:
                try:
                    steps = decode(unsealed(stored))
                except ValueError as error:
                    raise self._damage(batch, error) from error
                for step in steps:
                    yield step.events

    def concerning(self, day: date, since: int = 0) -> list[int]:
        sql = "SELECT batch FROM concerns WHERE day = ? AND batch >= ? ORDER BY batch"
        rows = self.query(sql, day.isoformat(), since)
        return [batch for (batch,) in rows]

    def events(self, batches: range, kinds: Kinds = EVERY_KIND) -> Iterator[Event]:
        for happened in self.skim(batches, kinds):
            yield from (event for event in happened if not isinstance(event, Skipped))

    def size_of_steps(self, batches: range) -> int:
        """In bytes."""
        sql = "SELECT total(length(steps)) FROM batches WHERE id >= ? AND id < ?"
        return int(self.query(sql, batches.start, batches.stop)[0][0])

    def wall_of(self, batch: int) -> Instant:
        """0 for the batch 0."""
        return int(
            self.query("SELECT coalesce(max(wall), 0) FROM batches WHERE id = ?", batch)[0][0]
        )

    def end(self) -> tuple[int, Instant]:
        return (last.batch, last.wall) if (last := self.last()) else (0, 0)

    def time_of(self, batch: int) -> Instant:
        [(time,)] = self.query("SELECT time FROM batches WHERE id = ?", batch)
        return int(time)

    def last_indexed(self) -> int:
        return int(self.query("SELECT coalesce(max(last_batch), 0) FROM mentions")[0][0])

    def mentioning(self, names: Sequence[str], batches: range) -> list[int]:
        """Every batch that mentions one of the names, and some of its neighbours."""
        runs = self._runs(any_of(names), batches) if names else []
        return [batch for run in runs for batch in run]

    def runs_about(self, groups: Sequence[Sequence[str]], batches: range) -> list[range]:
        """In order, those that may be about one topic of each group."""
        return self._runs(about_each(groups), batches) if groups else [batches]

    def _runs(self, matches: Matcher, batches: range) -> list[range]:
        """Python finds bytes in a row several times faster than SQLite's `instr` does."""
        sql = "SELECT first_batch, last_batch, names FROM mentions WHERE last_batch >= ?"
        sql += f" ORDER BY last_batch LIMIT {_PAGE}"
        runs, following = [], batches.start
        while following < batches.stop and (rows := self.query(sql, following)):
            runs += [(a, b + 1) for a, b, names in rows if names is None or matches(names)]
            following = rows[-1][1] + 1
        runs.append((following, batches.stop))  # no row covers these yet
        return list(
            filter(None, (range(max(a, batches.start), min(b, batches.stop)) for a, b in runs))
        )

    def is_of_format_1(self, batch: int) -> bool:
        sql = "SELECT 1 FROM batches WHERE id = ? AND changes IS NULL"
        return self.version == 1 or bool(self.query(sql, batch))

    def snapshots(self) -> list[int]:
        """The batches after which there is a snapshot, oldest first."""
        return [batch for (batch,) in self.query("SELECT batch FROM snapshots ORDER BY batch")]

    def snapshot(self, batch: int) -> bytes:
        [(state,)] = self.query("SELECT state FROM snapshots WHERE batch = ?", batch)
        with reporting_damage(self.folder):
            return unsealed(state)

    def sessions(self) -> list[str]:
        streams = (
            row[0].partition(":") for row in self.query("SELECT DISTINCT stream FROM positions")
        )
        return [name for protocol, _, name in streams if protocol in ("fix", "ouch")]

    def position(self, stream: str, epoch: int | None = None) -> Position | None:
        """The latest, or the last of one epoch."""
        rows = self.query(
            "SELECT position FROM positions WHERE stream = ? AND epoch BETWEEN ? AND ? "
            "ORDER BY epoch DESC, next_out DESC, batch DESC LIMIT 1",
            *(stream, epoch or 0, NEVER if epoch is None else epoch),
        )
        with reporting_damage(self.folder):
            return _POSITION.decode(unsealed(rows[0][0])) if rows else None

    def batch_of(self, stream: str, epoch: int, number: int) -> int:
        """The one that holds that message, or else the first to hold a later one."""
        rows = self.query(
            "SELECT batch FROM positions WHERE stream = ? AND epoch = ? AND next_out > ? "
            "ORDER BY next_out, batch LIMIT 1",
            *(stream, epoch, number),
        )
        return int(rows[0][0]) if rows else 0

    def sent(self, stream: str, span: Span, before: int = NEVER) -> Iterator[list[Traffic]]:
        """A stream's numbered messages, in runs of one batch each. Archived ones are left out."""
        epoch, first, last = span
        while first <= last:
            rows = self.query(
                "SELECT next_out, min(batch) FROM positions "
                "WHERE stream = ? AND epoch = ? AND next_out > ? "
                "GROUP BY next_out ORDER BY next_out LIMIT ?",
                *(stream, epoch, first, _PAGE),
            )
            if not rows:
                return
            for next_out, batch in rows:
                if batch >= before:
                    return
                for _, traffic in self.traffic(range(max(batch, self.first_id()), batch + 1)):
                    yield [
                        each
                        for each in traffic
                        if each.stream == stream
                        and each.epoch == epoch
                        and first <= each.number <= last
                    ]
                if (first := next_out) > last:
                    return

    def _column(
        self, name: str, decoder: Decoder[Any], batches: range
    ) -> Iterator[tuple[Stamp, Any]]:
        for rows in self._pages(f"day, time, wall, {name}", batches):
            for row in rows:
                try:
                    item = _stamp(row), decoder.decode(unsealed(row[4]))
                except (ValueError, TypeError) as error:
                    raise self._damage(row[0], error) from error
                yield item

    def _pages(self, columns: str, batches: range) -> Iterator[list[Any]]:
        """Each row starts with its batch's id."""
        sql = f"SELECT id, {columns} FROM batches WHERE id BETWEEN ? AND ?"
        for start in range(0, len(batches), _PAGE):
            page = batches[start : start + _PAGE]
            rows = self.query(sql, page[0], page[-1])
            if len(rows) < len(page):
                missing = set(page).difference(row[0] for row in rows)
                if min(missing) < self.first_id():
                    raise UsageError("those days were archived just now; ask again")
                raise Damage(self.folder, f"batch {min(missing)} is missing")
            yield rows

    def _damage(self, batch: int, error: Exception) -> Damage:
        return Damage(self.folder, f"in batch {batch}, {error}")


def _stamp(row: Any) -> Stamp:
    return Stamp(row[0], date.fromisoformat(row[1]), row[2], row[3])
