"""Finds the reports that an ExecID or a match id stands for, each time that they were sent."""

from collections.abc import Iterable

from jpvenue.core import events
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import match_name
from jpvenue.journal.topics import MATCH_IN_NOTE, exec_topic
from jpvenue.logs.entries import Entry
from jpvenue.logs.messages import OuchContent
from jpvenue.protocols.fix.codec import has_field

_DEALS = frozenset({events.Traded, events.TradeBusted})


class Execution:
    def __init__(self, reader: JournalReader, exec_id: str) -> None:
        self._reader, self._id = reader, exec_id

    def batches(self, within: range) -> set[int]:
        return _reporting(self._reader, [self._id], within)

    def holds(self, entry: Entry) -> bool:
        """A bust names the fill's ExecID in tag 19."""
        is_report = entry.kind == "out" and entry.protocol == "fix"
        return is_report and any(has_field(entry.data, tag, self._id) for tag in (17, 19))


class Match:
    """Not every dialect has the match id in its reports, so they are known by their ExecIDs."""

    def __init__(self, reader: JournalReader, match_id: int) -> None:
        self._reader, self._id = reader, match_id
        self._exec_ids: set[str] = set()

    def batches(self, within: range) -> set[int]:
        named = self._reader.mentioning([match_name(self._id)], within)
        for batch in named:
            for event in self._reader.events(range(batch, batch + 1), _DEALS):
                assert isinstance(event, events.Traded | events.TradeBusted)
                trade = event if isinstance(event, events.Traded) else event.trade
                if trade.match_id == self._id:
                    self._exec_ids |= {str(event.buy.report_id), str(event.sell.report_id)}
        return {*named, *_reporting(self._reader, self._exec_ids, within)}

    def holds(self, entry: Entry) -> bool:
        if entry.is_note:
            return self._id in map(int, MATCH_IN_NOTE.findall(entry.content.raw))
        if entry.protocol == "fix":
            return entry.exec_id in self._exec_ids
        return isinstance(entry.content, OuchContent) and entry.content.match_id == self._id


def _reporting(reader: JournalReader, exec_ids: Iterable[str], within: range) -> set[int]:
    topics = list(set(map(exec_topic, exec_ids)))
    runs = reader.runs_about([topics], within) if topics else []
    return {batch for run in runs for batch in run}
