"""Reads stored days. Trades pass through one at a time, since a day can hold millions."""

from collections.abc import Iterable, Iterator
from datetime import date
from functools import cached_property, lru_cache, partial
from itertools import chain
from typing import Protocol

import msgspec

from jpvenue.core.calendar import Calendar
from jpvenue.core.units import Instant
from jpvenue.errors import UsageError
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.recovery import Progress, no_progress
from jpvenue.journal.skimming import Kinds, Skimmed
from jpvenue.posttrade.allocation import Netted
from jpvenue.posttrade.day import OUTLINE_KINDS, Day
from jpvenue.posttrade.summary import Digest, Summary, summary_of
from jpvenue.posttrade.summary_files import SummaryFiles
from jpvenue.posttrade.totals import Netting, Turnover, turnover, turnover_without
from jpvenue.posttrade.trades import TRADE_KINDS, Trade, trades_among

_STEPS_OF_PROGRESS = 1000


class Watcher(Protocol):
    kinds: Kinds

    def watch(self, happened: list[Skimmed]) -> None:
        """Each command's events, in turn."""


class History:
    def __init__(self, reader: JournalReader, progress: Progress = no_progress) -> None:
        self.reader = reader
        self.days = reader.days()
        self._files = SummaryFiles(reader, self.days)
        self._progress = progress
        self._summary = lru_cache(maxsize=1)(partial(_read_summary, self._files))

    def outline(self, when: date) -> Day:
        """With no summary, its time grows with the day's START trades, which it passes over."""
        day, own = Day(when), self._batches(when)
        if summary := self._summary(when):
            for _, event in summary.outline:
                day.take(event)
        for batch in self.reader.concerning(when, since=own.stop if summary else 0):
            take = day.take if batch in own else day.take_later
            for event in self.reader.events(range(batch, batch + 1), OUTLINE_KINDS):
                take(event)
        if when < max(self.days) or self.reader.is_archive:
            # A suspended market has no close of its own.
            for market, _ in day.instruments:
                day.participants_at_close.setdefault(market, day.participants)
        return day

    @cached_property
    def calendar(self) -> Calendar:
        """The latest."""
        return self.outline(max(self.days)).calendar

    @cached_property
    def digests(self) -> dict[date, Digest]:
        archived = self.reader.archived().items()
        return {day: msgspec.msgpack.decode(each.digest, type=Digest) for day, each in archived}

    def days_before(self, when: date, since: date = date.min) -> list[date]:
        """With those that are archived, at which one can only `glance`."""
        return [day for day in (*self.digests, *self.days) if since <= day < when]

    def glance(self, when: date) -> Day | Digest:
        return self.digests.get(when) or self.outline(when)

    def trades(self, day: Day, watcher: Watcher | None = None) -> Iterator[Trade]:
        """Those that stand."""
        if watcher is None:
            commands = self._read_all(day, TRADE_KINDS)
        else:
            commands = _watched(self._read_all(day, TRADE_KINDS | watcher.kinds), watcher)
        return trades_among(chain.from_iterable(commands), but=day.busted)

    def bilateral_trades(self, day: Day) -> Iterator[Trade]:
        """As they stood at the close: late busts are not yet taken out."""
        own = self._batches(day.date)
        runs = [range(each, each + 1) for each in self.reader.concerning(day.date) if each in own]
        happened = chain.from_iterable(self._read(runs, TRADE_KINDS))
        return (trade for trade in trades_among(happened, but=day.early_busts) if trade.bilateral)

    def turnover(self, day: Day) -> list[Turnover]:
        """Of the trades that stand."""
        if summary := self._summary(day.date):
            return turnover_without(summary.turnover, summary.late_busted(day))
        return turnover(self.trades(day))

    def netted(self, day: Day) -> tuple[dict[Instant, list[Netted]], dict[int, Trade]]:
        """The `bilateral_trades` as `Netting` gives them, and by match id those busted late."""
        if summary := self._summary(day.date):
            busted = {each.match_id: each for each in summary.late_busted(day) if each.bilateral}
            return dict(summary.netted), busted
        netting = Netting(day)
        trades = netting.passing(self.bilateral_trades(day))
        busted = {each.match_id: each for each in trades if each.match_id in day.late_busts}
        return netting.netted(), busted

    def summarize(self, when: date) -> None:
        """Store the day's summary, if it is wanted and can be stored."""
        if self._files.is_wanted(when) and self._files.can_be_written():
            day = self.outline(when)
            happened = chain.from_iterable(self._read_all(day, TRADE_KINDS | OUTLINE_KINDS))
            # In JSON, since a total can be too large for MessagePack.
            self._files.write(when, msgspec.json.encode(summary_of(day, happened)))
            self._summary.cache_clear()

    def _read_all(self, day: Day, kinds: Kinds) -> Iterator[list[Skimmed]]:
        own = self._batches(day.date)
        size = len(own) // _STEPS_OF_PROGRESS + 1
        return self._read([own[start : start + size] for start in range(0, len(own), size)], kinds)

    def _read(self, runs: list[range], kinds: Kinds) -> Iterator[list[Skimmed]]:
        for done, run in enumerate(runs, 1):
            yield from self.reader.skim(run, kinds)
            self._progress(done, len(runs))

    def _batches(self, when: date) -> range:
        if when not in self.days:
            self.reader.check_not_archived(when)
            stored = f"{min(self.days)} to {max(self.days)}" if self.days else "none"
            raise UsageError(f"there is no data for {when}; the stored trading days are {stored}")
        return self.days[when]


def _read_summary(files: SummaryFiles, when: date) -> Summary | None:
    stored = files.read(when)
    return None if stored is None else msgspec.json.decode(stored, type=Summary)


def _watched(commands: Iterable[list[Skimmed]], watcher: Watcher) -> Iterator[list[Skimmed]]:
    for happened in commands:
        watcher.watch(happened)
        yield happened
