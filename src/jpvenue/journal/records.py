"""What the journal stores. Field order and defaults are part of its format."""

from datetime import date
from typing import Literal

from msgspec import Struct, field

from jpvenue.core.commands import Command
from jpvenue.core.events import Event
from jpvenue.core.units import Instant

FORMAT_VERSION = 2

# A run of one stream's messages: (epoch, first, last).
Span = tuple[int, int, int]
TrafficKind = Literal["in", "out", "session", "operator"]
NOTE_KINDS = ("session", "operator")


class Step(Struct, array_like=True, gc=False):
    time: Instant
    command: Command
    events: list[Event]


class Traffic(Struct, array_like=True, omit_defaults=True, gc=False):
    """A message, or in UTF-8 a note on a session or an operator's action.

    `stream` is `protocol:session`. A message that can be asked for again has its `number`.
    """

    stream: str
    kind: TrafficKind
    data: bytes
    number: int = 0
    epoch: int = 0


class Position(Struct, array_like=True, omit_defaults=True):
    """Where a stream stands. Its `epoch` rises each time its numbers start again.

    A setting of the operator's is kept as the position of a stream that has no messages.
    """

    stream: str
    day: date
    epoch: int = 1
    next_out: int = 1
    next_in: int = 1
    unwritten: list[Span] = field(default_factory=list)
    disabled: bool = False
    must_reset_from: int = 0  # a Logon with this number or more has missed a reset
    setting: bytes = b""
    is_connected: bool = False
    version: str = "4.2"  # of FIX, at the last Logon


class Batch(Struct, array_like=True):
    """One commit, with its index entries.

    `mentions` has the names to find it by, besides those in its events and incoming messages.
    `concerns` holds each day whose settlement or reference data it touches.
    `changes` is the engine's `Changes`, encoded; format 1 has none.
    """

    id: int
    day: date = date.min
    time: Instant = 0
    wall: Instant = 0
    steps: list[Step] = field(default_factory=list)
    traffic: list[Traffic] = field(default_factory=list)
    positions: list[Position] = field(default_factory=list)
    mentions: list[str] = field(default_factory=list)
    concerns: set[date] = field(default_factory=set)
    changes: bytes | None = None


class ArchivedDay(Struct, array_like=True):
    """What stays of a day that has moved to `folder`. `digest` is for later days' reports."""

    day: date
    last_batch: int
    folder: str
    digest: bytes


def session_of(stream: str) -> str:
    return stream.partition(":")[2]


def order_name(order_id: int | str) -> str:
    return f"#{order_id}"


def match_name(match_id: int) -> str:
    return f"={match_id}"
