"""A session's messages and notes, and the connections that they fall into."""

from dataclasses import dataclass, field
from datetime import date

from jpvenue.core.units import SECOND, Instant
from jpvenue.journal.records import TrafficKind
from jpvenue.logs.fields import dictionary, readable
from jpvenue.protocols import notes
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.sanitize import whole_number

FAIR_TIME = notes.FAIR_SECONDS * SECOND
_QUOTED_TAGS = ("11", "41", "150", "112", "7", "16", "36", "45", "43", "97")
_REWORDED = {
    notes.STILL_CONNECTED.encode(): b"the client is still connected, a second after the venue asked"
}


def as_shown(data: bytes) -> bytes:
    """A note's stored words cannot change, but a report can put them more plainly."""
    return _REWORDED.get(data, data)


@dataclass(slots=True, eq=False)
class Entry:
    """A message, or a note. Times are the wall clock's."""

    direction: TrafficKind
    wall: Instant
    day: date
    data: bytes
    kind: str = ""  # tag 35
    number: int = 0
    fields: codec.Fields = field(default_factory=dict)
    epoch: int = 0  # it rises whenever the numbers start again
    # When the client sent it, at the latest; or when the venue wrote it, if it is known to have.
    sent: Instant | None = None
    is_lost: bool = False  # the client cannot have had this copy
    is_doubtful: bool = False  # it was written, but the line may have been dead by then

    @property
    def text(self) -> str:
        return self.data.decode(errors="replace")

    @property
    def raw(self) -> str:
        return readable(as_shown(self.data)).replace(codec.SOH, "|")

    @property
    def is_replay(self) -> bool:
        return self.fields.get("43") == "Y"

    @property
    def ends_a_live_line(self) -> bool:
        """A venue that died notes the end when it starts again, however much later."""
        return self.is_note(notes.DISCONNECTED) and not self.is_note(notes.VENUE_DIED)

    def is_in(self, *kinds: str) -> bool:
        return self.direction == "in" and (not kinds or self.kind in kinds)

    def is_out(self, *kinds: str) -> bool:
        return self.direction == "out" and (not kinds or self.kind in kinds)

    def is_note(self, start: str) -> bool:
        return self.direction == "session" and self.data.startswith(start.encode())

    def whole(self, tag: str) -> int:
        return whole_number(self.fields.get(tag, "")) or 0

    def is_well_after(self, earlier: "Entry") -> bool:
        if self.sent is None or earlier.sent is None:
            return False
        return self.sent - earlier.sent >= FAIR_TIME

    def seconds_after(self, earlier: "Entry") -> str:
        return f"{((self.sent or self.wall) - (earlier.sent or earlier.wall)) / SECOND:.1f} s"

    def __str__(self) -> str:
        if self.direction == "session":
            return self.text
        quoted = (f" {tag}={self.fields[tag]}" for tag in _QUOTED_TAGS if tag in self.fields)
        name = dictionary().messages.get(self.kind, "Message")
        return quotable(f"{name} (35={self.kind} 34={self.number}{''.join(quoted)})")


@dataclass
class Line:
    """From one accepted Logon to the end of its connection, as far as the traffic shows."""

    logon: Entry | None  # the client's; None if the traffic begins in mid-connection
    entries: list[Entry] = field(default_factory=list)
    is_open: bool = True  # False for the time between two connections
