"""One session's traffic, with what can be known of when each side had each message.

The journal stores a message when it is made. It may reach the socket later, or never.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

from jpvenue.conformance.entries import FAIR_TIME, Entry, Line
from jpvenue.conformance.gaps import Gap, gaps_in
from jpvenue.core.units import NEVER, SECOND
from jpvenue.journal.reader import Stamp
from jpvenue.journal.records import Traffic
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin, codec
from jpvenue.protocols.fix.sanitize import whole_number
from jpvenue.protocols.fix.timestamps import read_timestamp

_KEPT_TAGS = frozenset(
    map(str, (7, 11, 16, 17, 20, 36, 37, 39, 41, 43, 45, 97, 112, 150, 372, 373, 379, 434, 789))
)


class Transcript:
    def __init__(self, traffic: Iterable[tuple[Stamp, Traffic]]) -> None:
        self.lines = [Line(None)]
        self.refusals: list[tuple[Entry | None, Entry]] = []  # a Logon, and the note on it
        self._logon: Entry | None = None
        self._epoch, self._clock_lag = 0, NEVER
        for stamp, each in traffic:
            if (entry := self._read(stamp, each)) is not None:
                self._file(entry)
        first = next((each for each in self.lines[0].entries if each.is_out()), None)
        if first is not None and first.number == 1:  # a session that is logged on is past 1
            self.lines[0].is_open = False
        for line in self.lines:
            _date_the_writes(line)

    @cached_property
    def entries(self) -> list[Entry]:
        return [entry for line in self.lines for entry in line.entries]

    @cached_property
    def gaps(self) -> list[Gap]:
        return gaps_in(self.lines)

    def open_lines(self) -> Iterator[Line]:
        return (line for line in self.lines if line.is_open)

    def _read(self, stamp: Stamp, traffic: Traffic) -> Entry | None:
        """None for what is no part of the session: a garbled message, or a refusal's Logout."""
        entry = Entry(traffic.kind, stamp.wall, stamp.day, traffic.data, sent=stamp.wall)
        self._epoch = entry.epoch = traffic.epoch or self._epoch
        if traffic.kind == "session":
            return entry
        fields = codec.fields(traffic.data.decode("latin-1"))
        entry.kind, entry.number = fields.get("35", ""), whole_number(fields.get("34", "")) or 0
        entry.fields = {tag: fields[tag] for tag in fields.keys() & _KEPT_TAGS}
        if traffic.kind == "out":
            return entry if traffic.number or entry.is_replay else None
        # Masking a password spoils the checksum too.
        if not (codec.has_right_checksum(traffic.data) or b"=***" in traffic.data):
            return None
        self._date_by_its_stamp(entry, fields.get("52", ""))
        return entry

    def _date_by_its_stamp(self, entry: Entry, sending_time: str) -> None:
        """A request may wait while the venue is busy. The quickest shows how the clocks differ."""
        if (stamped := read_timestamp(sending_time)) is None:
            return
        lag = entry.wall - stamped
        self._clock_lag = lag if entry.kind == admin.LOGON else min(lag, self._clock_lag)
        rounding = SECOND // 1000 if "." in sending_time else SECOND
        entry.sent = min(entry.wall, stamped + self._clock_lag + rounding)

    def _file(self, entry: Entry) -> None:
        if entry.is_in(admin.LOGON) and not entry.is_replay:
            self._logon = entry
        elif entry.is_note(notes.LOGON_REFUSED):
            self.refusals.append((self._logon, entry))
            self._logon = None
        else:
            if entry.is_out(admin.LOGON):
                self.lines.append(Line(self._logon))
                self._logon = None
            self.lines[-1].entries.append(entry)
            if entry.is_note(notes.DISCONNECTED):
                self.lines.append(Line(None, is_open=False))


def _date_the_writes(line: Line) -> None:
    messages = [entry for entry in line.entries if entry.is_out()]
    if not line.is_open:
        for message in messages:
            # The Logout that answers too low a Logon may have been read.
            message.sent, message.is_lost = None, message.kind != admin.LOGOUT
        return
    _follow_the_socket(line)
    logout = next((at for at, each in enumerate(messages) if each.kind == admin.LOGOUT), None)
    for message in messages[logout + 1 :] if logout is not None else ():
        message.sent = None
    last_heard = max((entry.wall for entry in line.entries if entry.is_in()), default=0)
    for message in messages:
        message.is_doubtful = (message.sent or 0) > last_heard - FAIR_TIME


def _follow_the_socket(line: Line) -> None:
    """A note on a message comes a moment after it."""
    written: list[Entry] = []
    held: list[Entry] | None = None
    for entry in line.entries:
        if entry.is_out():
            (written if held is None else held).append(entry)
        elif entry.is_note(notes.GARBLED):
            number = int(entry.text.removeprefix(notes.GARBLED))
            for each in reversed([*written, *(held or ())]):
                if each.number == number and not each.is_replay:
                    each.sent, each.is_lost = None, True
                    break
        elif entry.is_note(notes.HELD_BACK):
            first, held = int(entry.text.removeprefix(notes.HELD_BACK)), []
            while written and (written[-1].number >= first or written[-1].is_replay):
                held.insert(0, written.pop())
        elif entry.is_note(notes.CAUGHT_UP):
            for each in held or ():
                each.sent = None if each.is_lost else entry.wall
            held = None
    for each in held or ():
        each.sent = None
    if (
        held
        and line.entries[-1].ends_a_live_line
        and not any(each.kind == admin.LOGOUT for each in held)
    ):
        held[-1].is_lost = True  # some before it may have left
