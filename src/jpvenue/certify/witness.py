"""The stored traffic of the session under test, from when its certification began."""

from collections.abc import Iterable
from pathlib import Path

from jpvenue.certify.mishaps import Mishaps, departure
from jpvenue.certify.results import Message
from jpvenue.conformance.checks import judge, traffic_of
from jpvenue.conformance.entries import Entry, as_shown
from jpvenue.conformance.findings import Verdict
from jpvenue.conformance.transcript import Transcript
from jpvenue.core.units import Instant
from jpvenue.journal.reader import JournalReader, Stamp
from jpvenue.journal.records import Traffic
from jpvenue.logs.fix_content import FixContent
from jpvenue.logs.messages import Content
from jpvenue.protocols.fix.codec import SOH
from jpvenue.protocols.fix.timestamps import timestamp


class Witness:
    def __init__(self, data: Path, session: str) -> None:
        self._reader, self._session = JournalReader(data), session
        self._next_batch = self._reader.last_id() + 1
        self._traffic: list[tuple[Stamp, Traffic]] = []
        self._handed_out, self._judged = 0, -1  # how much of the traffic has been
        self._verdicts: dict[str, Verdict] = {}

    def verdicts(self) -> dict[str, Verdict]:
        traffic = self._caught_up()
        if self._judged != len(traffic):
            self._judged = len(traffic)
            self._verdicts = {verdict.id: verdict for verdict in judge(Transcript(traffic))}
        return self._verdicts

    def new_messages(self) -> list[Message]:
        """Since the last call."""
        new, self._handed_out = self._caught_up()[self._handed_out :], len(self._traffic)
        return [_message(stamp.wall, each.kind, each.data) for stamp, each in new]

    def mark(self) -> int:
        """The present place in the traffic."""
        return len(self._caught_up())

    def mishaps(self, since: int) -> Mishaps:
        return Mishaps([each for _, each in self._caught_up()[since:]])

    def departure(self) -> str:
        return departure(Transcript(self._caught_up()))

    def close(self) -> None:
        self._reader.close()

    def _caught_up(self) -> list[tuple[Stamp, Traffic]]:
        batches = range(self._next_batch, self._reader.last_id() + 1)
        self._traffic += traffic_of(self._reader, self._session, batches)
        self._next_batch = batches.stop
        return self._traffic


def as_messages(entries: Iterable[Entry]) -> list[Message]:
    return [_message(entry.wall, entry.direction, entry.data) for entry in entries]


def _message(wall: Instant, direction: str, data: bytes) -> Message:
    content = Content(as_shown(data)) if direction == "session" else FixContent(data)
    summary = " ".join(content.line.split())
    return Message(timestamp(wall), direction, summary, content.raw.replace(SOH, "|"))
