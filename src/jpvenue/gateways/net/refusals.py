"""The last time that each session's client was turned away."""

from collections.abc import Container

import msgspec

from jpvenue.core.units import time_text
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position, session_of
from jpvenue.protocols.refusal import turns_away
from jpvenue.runtime.sequencer import Sequencer

Refusal = tuple[str | None, str | None]  # the venue's time, and the log's note


class LastRefusals:
    """Each is stored as a setting, so it outlasts a restart."""

    def __init__(self, sequencer: Sequencer, reader: JournalReader) -> None:
        self.sessions: Container[str] = ()  # a stranger's is only in the log
        self._sequencer, self._reader = sequencer, reader
        self._known: dict[str, Refusal] = {}
        sequencer.note_takers.append(self._take)

    def of(self, session: str) -> Refusal:
        if session not in self._known:
            stored = self._reader.position(f"refusal:{session}")
            time, note = msgspec.msgpack.decode(stored.setting) if stored else (None, None)
            self._known[session] = time, note
        return self._known[session]

    def _take(self, stream: str, note: str) -> None:
        if (session := session_of(stream)) in self.sessions and turns_away(note):
            sequencer = self._sequencer
            refusal = self._known[session] = time_text(sequencer.now), note
            setting = msgspec.msgpack.encode(refusal)
            sequencer.keep(Position(f"refusal:{session}", sequencer.day, setting=setting))
