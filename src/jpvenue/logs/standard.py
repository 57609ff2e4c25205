"""What the FIX standard says of tags, values and groups. `scripts/fix_standard.py` writes it."""

from functools import cache

import msgspec

from jpvenue.resources import SPEC

TABLE = SPEC / "fix" / "standard.json"
LATEST = "5.0SP2"


class Differences(msgspec.Struct):
    """Where one version departs from the table as a whole."""

    names: dict[str, str]
    messages: dict[str, str]
    free_text: str  # tags that were given values only in other versions
    outside: dict[str, dict[str, str]]  # by message type and group: tags that are not members


class Standard(msgspec.Struct):
    """Every version together. A list of tags is one string, with spaces between them."""

    names: dict[str, str]
    messages: dict[str, str]
    values: dict[str, dict[str, str]]
    lists: str  # tags that hold several values
    lengths: dict[str, str]  # by data field: the tag that gives its length
    groups: dict[str, str]  # by the tag of the count: its members, in any message
    versions: dict[str, Differences]


@cache
def standard() -> Standard:
    return msgspec.json.decode(TABLE.read_bytes(), type=Standard)


def version_of(begin_string: str, application_id: str = "") -> str:
    """Under FIXT, a message may give its version in ApplVerID (1128)."""
    known = standard().versions
    by_id = dict(zip("23456789", known, strict=True))
    name = begin_string.removeprefix("FIX.")
    return name if name in known else by_id.get(application_id, LATEST)
