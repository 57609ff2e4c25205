"""What every market remembers of a listing. Each adds its own in a subclass."""

from datetime import date
from typing import TypeVar

from msgspec import Struct, field

from jpvenue.core.commands import Deferrable, HaltKind
from jpvenue.core.reference import Instrument
from jpvenue.core.schedule import NIGHT, Period
from jpvenue.core.units import Instant, Price

_Name = TypeVar("_Name", bound=str)


def toggled(names: list[_Name], name: _Name, on: bool) -> list[_Name]:
    return sorted({*names, name} if on else {*names} - {name})


class ListingState(Struct, kw_only=True, omit_defaults=True):
    """All that is stored of a listing, its orders apart. Defaults are part of the format."""

    spec: Instrument
    reference: Price
    day: date = date.min  # the last that it has started
    period: Period = NIGHT
    last_price: Price | None = None
    width_down: Price | None = None
    width_up: Price | None = None
    halt: HaltKind | None = None
    halt_until: Instant | None = None
    fault: str = ""  # why its rules may not run
    announced: tuple[Price, Price, int] | None = None  # its limits and lot, as last described
    next_spec: Instrument | None = None
    tomorrow: list[Deferrable] = field(default_factory=list)
