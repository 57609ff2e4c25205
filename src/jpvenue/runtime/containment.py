"""Stores which instrument or feed a bug was in, so that the next start can leave it halted."""

from datetime import date

from jpvenue.core.commands import AdvanceClock
from jpvenue.core.events import ListingFailed
from jpvenue.core.faults import Fault, FeedFault, ListingFault
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Batch, Position, Step, Traffic
from jpvenue.runtime.sequencer import Sequencer


async def contain(fault: Fault, sequencer: Sequencer) -> str:
    """Returns what to tell the operator."""
    news = f"a bug in {fault} stopped the venue ({fault.reason}). Nothing of that step was "
    news += "acknowledged. Start the venue again: it runs with that part halted."
    batch = Batch(0, traffic=[Traffic("", "operator", news.encode())])
    time = sequencer.stored_time
    if isinstance(fault, ListingFault):
        failed = ListingFailed(time, fault.market, fault.symbol, fault.reason)
        batch.steps = [Step(time, AdvanceClock(), [failed])]
    elif isinstance(fault, FeedFault):
        batch.positions = [Position(_stream(fault.feed), date.min, setting=fault.reason.encode())]
    await sequencer.store_instead(batch)
    return news


class FeedHalt:
    """It is stored as a position: `setting` is the reason, and `day` one that it must sit out."""

    def __init__(self, feed: str, sequencer: Sequencer, reader: JournalReader) -> None:
        self.feed, self._sequencer = feed, sequencer
        self._stored = reader.position(_stream(feed)) or Position(_stream(feed), date.min)

    @property
    def reason(self) -> str | None:
        """None unless it is halted."""
        if self._stored.day == self._sequencer.day != date.min:
            return "it has missed messages, and starts again on the next trading day"
        return self._stored.setting.decode() or None

    def lift(self, is_from_tomorrow: bool = False) -> None:
        day = self._sequencer.day if is_from_tomorrow else date.min
        self._stored = Position(_stream(self.feed), day)
        self._sequencer.keep(self._stored)


def _stream(feed: str) -> str:
    return f"fault:{feed}"
