"""What every market remembers of a listing. Each adds its own in a subclass."""

from typing import TypeVar

from msgspec import Struct, field

from jpvenue.core.commands import Deferrable, HaltKind
from jpvenue.core.reference import Instrument
from jpvenue.core.schedule import NIGHT, Period
from jpvenue.core.units import Instant, Price

_Name = TypeVar("_Name", bound=str)


def toggled(names: list[_Name], name: _Name, on: bool) -> list[_Name]:
    return sorted({*names, name} if on else {*names} - {name})


class ListingState(Struct, kw_only=True):
    """All that a snapshot keeps of a listing, its orders apart."""

    spec: Instrument
    reference: Price
    period: Period = NIGHT
    last_price: Price | None = None
    width_down: Price | None = None
    width_up: Price | None = None
    halt: HaltKind | None = None
    halt_until: Instant | None = None
    next_spec: Instrument | None = None
    tomorrow: list[Deferrable] = field(default_factory=list)
