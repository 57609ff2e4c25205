"""A market's day as a list of periods. A period includes its start and excludes its end."""

from datetime import time
from typing import Literal

from msgspec import Struct

from jpvenue.core.units import Instant

Phase = Literal[
    "Closed",
    "PreOpen",
    "PreOpenNCP",
    "OpeningAuction",
    "Open",
    "Break",
    "PreClose",
    "PreCloseNCP",
    "ClosingAuction",
]


class Hours(Struct, frozen=True, array_like=True):
    """One trading session, in Japan time."""

    start: time
    end: time

    def __str__(self) -> str:
        return f"{self.start:%H:%M}-{self.end:%H:%M}"


class Period(Struct, frozen=True):
    """It lasts until the next one starts, which for an auction is the same instant.

    `session` numbers the part of the day that the period belongs to, and `session_end` closes it.
    """

    start: Instant
    phase: Phase
    session: int = 0
    session_end: Instant = 0


NIGHT = Period(0, "Closed")
