"""A stored message, for a session whose version or dialect has changed since it was made."""

from collections import deque
from collections.abc import Sequence
from functools import cache
from typing import Any, get_args

from jpvenue.core.problems import Code
from jpvenue.protocols.fix import admin, codec, routing, versions
from jpvenue.protocols.fix.layout import Field, Layout
from jpvenue.protocols.fix.outcomes import kind_of, outcome_of
from jpvenue.protocols.fix.profiles import Profile, profile_of

_HEADER = routing.TAGS | {"97"}
_Pairs = deque[tuple[str, str]]


class _Read(dict[str, Any]):
    """Stands in for a report. What the message did not carry is None."""

    __getattr__ = dict.get


def translated(profile: Profile, begin_string: str, kind: str, body: str) -> str | None:
    """None for what is not owed: an old answer about the market, or a type that it now lacks."""
    if begin_string == profile.version.begin_string and _could_send(profile, kind, body):
        return body
    source = _layout(profile_of(versions.nearest(begin_string).name), kind)
    if kind not in admin.ANSWERS or source is None or (target := _layout(profile, kind)) is None:
        return None
    pairs = codec.pairs(body)
    report, fields = _read(source.fields, deque(pairs)), dict(pairs)
    # One value may stand for many words, and the text or other tags then say which.
    code = fields.get("58", "").partition(":")[0]
    if code in get_args(Code) and not fields.keys().isdisjoint(["102", "103", "532"]):
        report["problem"] = code
    if kind == "8":
        _complete(report, fields)
    elif kind == "r" and fields["530"] not in profile.version.mass_cancel_scopes:
        return None  # it was rejected, for a scope that this version cannot name
    return codec.encode(pair for pair in pairs if pair[0] in _HEADER) + target.encode(report)


def _complete(report: _Read, fields: codec.Fields) -> None:
    """With what its profile said in another way, or by leaving a tag out."""
    report.update(kind=kind_of(fields), outcome=outcome_of(fields))
    if (report["outcome"], report["status"]) == ("replaced", "new"):
        report["status"] = "replaced"
    if "40" in fields:
        report.setdefault("time_in_force", "on_close")


def _could_send(profile: Profile, kind: str, body: str) -> bool:
    allowed, fields = _allowed(profile, kind), codec.fields(body)
    return fields.keys() <= allowed.keys() and all(
        fields[tag] in values for tag, values in allowed.items() if values and tag in fields
    )


@cache
def _allowed(profile: Profile, kind: str) -> dict[str, set[str | None]]:
    """The values of each tag. Where any will do, there are none."""
    fields = [
        f for each in profile.layouts.values() if each.type == kind for f in each.every_field()
    ]
    allowed: dict[str, set[str | None]] = {tag: set() for tag in _HEADER}
    for field in fields:
        allowed.setdefault(str(field.tag), set()).update((field.codes or {}).values())
    return allowed | {str(field.tag): set() for field in fields if not field.codes}


def _layout(profile: Profile, kind: str) -> Layout | None:
    """The first for a type is its most general."""
    return next((each for each in profile.layouts.values() if each.type == kind), None)


def _read(fields: Sequence[Field], pairs: _Pairs, is_an_entry: bool = False) -> _Read:
    by_tag, report = {str(field.tag): field for field in fields}, _Read()
    while pairs and not (is_an_entry and pairs[0][0] not in by_tag):
        tag, value = pairs.popleft()
        if (field := by_tag.pop(tag, None)) is None or not isinstance(field.name, str):
            continue
        if field.members:
            report[field.name] = [_read(field.members, pairs, True) for _ in range(int(value))]
        else:
            report[field.name] = _word(field, value) if field.codes else value
    return report


def _word(field: Field, value: str) -> object:
    return next((word for word, code in (field.codes or {}).items() if code == value), None)
