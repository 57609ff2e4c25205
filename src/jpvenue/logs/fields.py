"""The fields of a FIX or OUCH message, with their names and what their values mean."""

import re
import tomllib
from functools import cache
from typing import NamedTuple

import simplefix
from msgspec import structs

from jpvenue.core.units import price_text
from jpvenue.protocols.fix import codec, versions
from jpvenue.protocols.fix.profiles import FIELD_TABLE
from jpvenue.protocols.ouch import codes
from jpvenue.protocols.ouch import messages as ouch


class Field(NamedTuple):
    tag: str  # empty in OUCH
    name: str
    value: str
    meaning: str = ""


class _Dictionary(NamedTuple):
    names: dict[str, str]
    later_names: dict[str, str]
    meanings: dict[tuple[str, str], str]
    messages: dict[str, str]


@cache
def dictionary() -> _Dictionary:
    """The venue's own, with simplefix's names for the tags that it lacks."""
    stock = {name: value for name, value in vars(simplefix.constants).items() if name.isupper()}
    names, messages = (
        {
            v.decode(): k.removeprefix(prefix).title()
            for k, v in stock.items()
            if k.startswith(prefix)
        }
        for prefix in ("TAG_", "MSGTYPE_")
    )
    table = tomllib.loads(FIELD_TABLE.read_text("utf-8"))
    names |= {tag: name for tag, (name, _) in table["fields"].items()}
    meanings = {
        (tag, v): word for tag, known in table["values"].items() for v, word in known.items()
    }
    for kind, name in table["messages"].items():
        meanings["35", kind] = re.sub("(?<=[a-z])(?=[A-Z])", "_", name).upper()
    return _Dictionary(
        names, names | table["renamed_in_44"], meanings, messages | table["messages"]
    )


def type_names() -> list[str]:
    """In lower case."""
    binary = (
        kind.__name__ for side in (ouch.INBOUND, ouch.OUTBOUND) for kind in side.kinds.values()
    )
    return [
        name.lower() for name in ("session", "operator", *binary, *dictionary().messages.values())
    ]


def readable(data: bytes) -> str:
    for encoding in ("utf-8", "cp932"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("ascii", "backslashreplace")


def fix_fields(data: bytes) -> list[Field]:
    known, pairs = dictionary(), codec.pairs(data.decode("latin-1"))
    is_early = not pairs or versions.nearest(pairs[0][1]).name == "4.2"
    names, meanings = known.names if is_early else known.later_names, known.meanings
    found = []
    for tag, raw in pairs:
        value = "***" if tag.lstrip("0") in codec.SECRET_TAGS else readable(raw.encode("latin-1"))
        words = value.split() if tag == "18" else [value]
        meaning = " ".join(meanings.get((tag, word), "") for word in words).strip()
        found.append(Field(tag, names.get(tag, ""), value, meaning))
    return found


def ouch_fields(message: ouch.Message) -> list[Field]:
    return [
        Field("", name, readable(str(value).encode("latin-1")), _ouch_meaning(message, name, value))
        for name, value in structs.asdict(message).items()
    ]


def _ouch_meaning(message: ouch.Message, name: str, value: str | int) -> str:
    if isinstance(value, int):
        if name == "price":
            return f"{price_text(value * codes.TENTH)} yen"
        return codes.TIMES_IN_FORCE.get(value, "") if name == "time_in_force" else ""
    code = value.encode("latin-1")
    if name == "reason":
        cancels = codes.CANCEL_REASONS if isinstance(message, ouch.Canceled) else {}
        causes = [cause.upper() for cause, letter in cancels.items() if letter == code]
        return " or ".join(
            causes or [c for c, letter in codes.REJECT_REASONS.items() if letter == code]
        )
    words = {
        "side": codes.SIDES.get(code),
        "capacity": codes.CAPACITIES.get(code),
        "classification": codes.SPEEDS.get(code),
        "cash_margin": " ".join(filter(None, codes.MARGINS.get(code, ()))),
        "display": "post-only" if value == "P" else "",
        "state": {"L": "live", "D": "dead"}.get(value),
        "liquidity": {"A": "added", "R": "removed"}.get(value),
        "code": {"S": "start of day", "E": "end of day"}.get(value),
    }
    return words.get(name) or ""
