"""Reads the tick and width tables in spec/rules."""

import tomllib
from decimal import Decimal
from typing import TypeVar

from jpvenue.core.tables import Bands
from jpvenue.core.units import YEN
from jpvenue.resources import SPEC

_Table = TypeVar("_Table", bound=Bands)


def load(kind: type[_Table], file: str, section: str) -> dict[str, _Table]:
    """One table for each column of a section, whose bands are `up_to` or `below` their bounds."""
    text = (SPEC / "rules" / f"{file}.toml").read_text(encoding="utf-8")
    columns = {
        name: [int(yen * YEN) for yen in column]
        for name, column in tomllib.loads(text, parse_float=Decimal)[section].items()
    }
    tops = columns.pop("up_to") if "up_to" in columns else [b - 1 for b in columns.pop("below")]
    return {name: kind(tops, values) for name, values in columns.items()}
