"""The versions of FIX that the venue speaks, and what each asks of a client."""

from typing import Literal, NamedTuple

VersionName = Literal["4.2", "4.4", "5.0SP2"]
Versions = tuple[VersionName, ...]
EVERY: Versions = ("4.2", "4.4", "5.0SP2")
ONLY_42: Versions = ("4.2",)
UP_TO_44: Versions = ("4.2", "4.4")
ONLY_44: Versions = ("4.4",)
FROM_44: Versions = ("4.4", "5.0SP2")
FROM_50: Versions = ("5.0SP2",)

# Each would change what the order means, so none may be ignored.
_UNSUPPORTED = {
    "99": "StopPx",
    "111": "MaxFloor",
    "126": "ExpireTime",
    "152": "CashOrderQty",
    "168": "EffectiveTime",
    "210": "MaxShow",
    "211": "PegDifference",
    "388": "DiscretionInst",
    "389": "DiscretionOffset",
    "432": "ExpireDate",
}
_UNSUPPORTED_FROM_44 = _UNSUPPORTED | {"516": "OrderPercent", "847": "TargetStrategy"}
_UNSUPPORTED_FROM_50 = _UNSUPPORTED_FROM_44 | {
    "1089": "MatchIncrement",
    "1090": "MaxPriceLevels",
    "1094": "PegPriceType",
    "1100": "TriggerType",
    "1138": "DisplayQty",
}


class Version(NamedTuple):
    name: VersionName
    begin_string: str
    requests: tuple[str, ...]
    unsupported_tags: dict[str, str]
    capacity_tag: str
    has_parties: bool = False
    mass_cancel_scopes: tuple[str, ...] = ()  # the values of tag 530, offered or not
    application_id: str | None = None  # ApplVerID, where the session layer is FIXT


_FIX_42 = Version("4.2", "FIX.4.2", ("D", "F", "G", "H", "V", "c", "e", "g"), _UNSUPPORTED, "47")
_FIX_44 = _FIX_42._replace(
    name="4.4",
    begin_string="FIX.4.4",
    requests=(*_FIX_42.requests, "x", "q", "AF"),
    unsupported_tags=_UNSUPPORTED_FROM_44,
    capacity_tag="528",
    has_parties=True,
    mass_cancel_scopes=tuple("1234567"),
)
_FIX_50_SP2 = _FIX_44._replace(
    name="5.0SP2",
    begin_string="FIXT.1.1",
    unsupported_tags=_UNSUPPORTED_FROM_50,
    mass_cancel_scopes=tuple("123456789ABC"),
    application_id="9",
)
VERSIONS = {each.name: each for each in (_FIX_42, _FIX_44, _FIX_50_SP2)}


def nearest(begin_string: str) -> Version:
    """For a message from anywhere. Most of what 4.4 changed came with 4.3."""
    if begin_string.startswith("FIXT"):
        return VERSIONS["5.0SP2"]
    return VERSIONS["4.4" if begin_string in ("FIX.4.3", "FIX.4.4") else "4.2"]
