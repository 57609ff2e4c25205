"""How `plain` and `odx_strict` depart from `odx`, by type of message."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Literal

from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.layout import Field, Layout, fixed
from jpvenue.protocols.fix.versions import VersionName

Dialect = Literal["odx", "odx_strict", "plain"]
# ODX publishes a dictionary for each.
Service = Literal["pts", "start", "drop_copy"]


@dataclass(frozen=True)
class Edit:
    without: Collection[int] = ()
    only: Collection[int] | None = None
    recoded: Mapping[int, Mapping[str | None, str | None]] = field(default_factory=dict)
    instead: Sequence[Field] = ()  # of the fields that have the same tags
    besides: Sequence[Field] = ()

    def applied_to(self, layout: Layout) -> Layout:
        edited = layout.edited(self._in_place_of)
        return replace(edited, fields=[*edited.fields, *self.besides])

    def _in_place_of(self, old: Field) -> Field | None:
        if old.tag in self.without or (self.only is not None and old.tag not in self.only):
            return None
        if old.codes and (changes := self.recoded.get(old.tag)):
            return old._replace(codes={w: changes.get(c, c) for w, c in old.codes.items()})
        return next((new for new in self.instead if new.tag == old.tag), old)


def _all_to(new: str, *old: int) -> dict[str | None, str | None]:
    return {str(each): new for each in old}


def _party_codes(sources: str, roles: Iterable[int], kinds: Iterable[int]) -> list[Field]:
    """An order may have come in another version, or with a code of the client's own."""
    known = {("source", 447): sources, ("role", 452): roles, ("kind", 803): kinds}
    return [
        Field(name, tag, {str(each): str(each) for each in values}, sifts=True)
        for (name, tag), values in known.items()
    ]


_NO_RAISED_CAP: Mapping[str | None, str | None] = {"x": None, "6 x": "6"}
_NO_TERMS = Edit(without=(1148, 1149, 1150))
# 4.4 has no on-close order types. It says the same with a time in force.
_ON_CLOSE_IN_59 = Field(
    ("order_type", "time_in_force"),
    59,
    {(None, None): None}
    | {
        (kind, time): "7" if kind.endswith("on_close") else codes.TIME_IN_FORCE[time]
        for kind, time in product(codes.ORDER_TYPE, codes.TIME_IN_FORCE)
    },
)
# Only what each version's stock dictionary has.
PLAIN: dict[VersionName, dict[str, Edit]] = {
    "4.2": {
        "8": Edit(
            without=(544, 797, 851, 880, 8060, 8214),
            recoded={
                18: _NO_RAISED_CAP,
                59: {"7": None},
                103: _all_to("0", 11, 13, 16),
                378: _all_to("4", 12, 99, 100, 102),
            },
        ),
        "9": Edit(recoded={102: _all_to("2", 6, 8)}),
        "d": Edit(without=(561, 1148, 1149, 1150)),
        "f": Edit(without=(58,)),
    },
    "4.4": {
        "8": Edit(
            without=(109, 880, 8060, 8214),
            recoded={
                18: _NO_RAISED_CAP,
                40: {"5": "1", "B": "2"},
                103: _all_to("99", 16),
                378: _all_to("99", 12, 100, 102),
            },
            instead=[
                _ON_CLOSE_IN_59,
                *_party_codes("123456789ABCDEFGHI", {*range(1, 39)} - {23}, range(1, 27)),
            ],
        ),
        "9": Edit(recoded={102: _all_to("99", 8)}),
        "d": _NO_TERMS,
        "y": _NO_TERMS,
    },
    "5.0SP2": {
        "8": Edit(
            without=(109, 8060, 8214),
            recoded={18: _NO_RAISED_CAP, 378: _all_to("99", 100, 102)},
            instead=_party_codes(
                "123456789ABCDEFGHIJKLMNOPQRSTU", {*range(1, 128)} - {23, 108}, range(1, 88)
            ),
        ),
        "h": Edit(instead=[fixed(336, 1)]),  # the day session; 1300 names the market
    },
}

_ODX_REPORT = {1, 6, 11, 14, 17, 20, 31, 32, 37, 38, 39, 40, 41, 44, 47, 54, 55, 58, 59, 60}
_ODX_REPORT |= {103, 150, 151, 378, 880}
_ODX_PTS_REPORT = _ODX_REPORT | {109, 110, 544, 851, 8214}
_ODX_OTHERS = {
    "3": Edit(),
    "9": Edit(only=(11, 37, 39, 41, 58, 102, 434)),
    "h": Edit(only=(336, 340), besides=[fixed(339, 1)]),  # the mode: testing
    "j": Edit(),
}
# Only what ODX's own dictionaries have, and so no other type of message.
STRICT: dict[Service, dict[str, Edit]] = {
    "pts": {"8": Edit(only=_ODX_PTS_REPORT), **_ODX_OTHERS},
    "start": {"8": Edit(only=_ODX_REPORT | {375, 382}, besides=[fixed(21, 1)]), **_ODX_OTHERS},
    "drop_copy": {"8": Edit(only=_ODX_PTS_REPORT | {797, 8060}), **_ODX_OTHERS},
}
