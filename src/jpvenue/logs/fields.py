"""The fields of a FIX or OUCH message, with their names and what their values mean."""

import re
import tomllib
from functools import cache
from typing import Any, NamedTuple

from msgspec import structs

from jpvenue.core.units import price_text
from jpvenue.logs import groups, splitting
from jpvenue.logs.standard import LATEST, standard, version_of
from jpvenue.protocols.fix.profiles import FIELD_TABLE
from jpvenue.protocols.ouch import codes
from jpvenue.protocols.ouch import messages as ouch


class Field(NamedTuple):
    tag: str  # empty in OUCH
    name: str
    value: str
    meaning: str = ""
    depth: int = 0  # how many repeating groups it is in
    entry: int = 0  # of the innermost of those, from 1


class _Dictionary(NamedTuple):
    names: dict[str, str]
    meanings: dict[str, dict[str, str]]
    messages: dict[str, str]
    lists: frozenset[str]

    def meaning(self, tag: str, value: str) -> str:
        known = self.meanings.get(tag)
        if known is None:
            return ""
        words = value.split() if tag in self.lists else [value]
        return " ".join(known[word] for word in words if word in known)


@cache
def dictionary(version: str = LATEST) -> _Dictionary:
    """The standard's names, but the venue's own where it has them."""
    stock, own = standard(), _own_table()
    differences = stock.versions[version]
    names = stock.names | differences.names
    names |= {tag: name for tag, (name, _) in own["fields"].items()}
    if version >= "4.3":  # most of what 4.4 changed came with 4.3
        names |= own["renamed_in_44"]
    free_text = differences.free_text.split()
    meanings = {tag: known for tag, known in stock.values.items() if tag not in free_text}
    types = {
        kind: re.sub("(?<=[a-z])(?=[A-Z])", "_", name).upper()
        for kind, name in own["messages"].items()
    }
    for tag, known in (own["values"] | {"35": types, "372": types}).items():
        meanings[tag] = meanings.get(tag, {}) | known
    messages = stock.messages | differences.messages | own["messages"]
    return _Dictionary(names, meanings, messages, frozenset(stock.lists.split()))


@cache
def _own_table() -> dict[str, Any]:
    return tomllib.loads(FIELD_TABLE.read_text("utf-8"))


def readable(data: bytes) -> str:
    for encoding in ("utf-8", "cp932"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("ascii", "backslashreplace")


def fix_fields(data: bytes) -> list[Field]:
    fields = splitting.split(data)
    if splitting.has_secret(data):
        fields = [splitting.masked_field(field) for field in fields]
    parts = (readable(field).partition("=") for field in fields)
    pairs = [(tag, value) for tag, _, value in parts]
    first = dict(reversed(pairs))
    version = version_of(first.get("8", ""), first.get("1128", ""))
    known, places = dictionary(version), groups.places(pairs, version, first.get("35", ""))
    return [
        Field(tag, known.names.get(tag, ""), value, known.meaning(tag, value), depth, entry)
        for (tag, value), (depth, entry) in zip(pairs, places, strict=True)
    ]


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
