"""A version and a dialect together: all that a session takes and sends, as data.

The dictionaries under spec/fix are written from the same data.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import get_args

from jpvenue.protocols.fix import admin, dialects, layouts
from jpvenue.protocols.fix.dialects import Dialect, Service
from jpvenue.protocols.fix.layout import Layout
from jpvenue.protocols.fix.market import layouts as market_layouts
from jpvenue.protocols.fix.versions import EVERY, VERSIONS, Version, VersionName
from jpvenue.resources import SPEC

DICTIONARIES = SPEC / "fix"
FIELD_TABLE = DICTIONARIES / "fields.toml"
TRANSPORT_DICTIONARY = DICTIONARIES / "transport.xml"  # FIXT.1.1's, for the client


@dataclass(frozen=True, eq=False)
class Profile:
    version: Version
    dialect: Dialect
    requests: tuple[str, ...]
    layouts: Mapping[type, Layout]

    @property
    def dictionary(self) -> Path:
        """For the client. Under FIXT, it is that of the application's messages."""
        suffix = "" if self.version.name == "4.2" else f"-{self.version.name}"
        return DICTIONARIES / f"{self.dialect}{suffix}.xml"

    @property
    def acceptor_dictionary(self) -> Path:
        return DICTIONARIES / "acceptor" / f"{self.version.begin_string.replace('.', '')}.xml"

    def quickfix_settings(self, application: Path, transport: Path) -> dict[str, str]:
        """The keys that give a session these dictionaries. Only FIXT has use for the second."""
        if self.version.application_id is None:
            return {"DataDictionary": str(application)}
        return {
            "DefaultApplVerID": f"FIX.{self.version.name}",
            "TransportDataDictionary": str(transport),
            "AppDataDictionary": str(application),
        }


@cache
def profile_of(
    version: VersionName = "4.2", dialect: Dialect = "odx", service: Service = "pts"
) -> Profile:
    chosen = [
        each.edited(lambda field: field if version in field.versions else None)
        for each in (*layouts.LAYOUTS, *market_layouts.LAYOUTS)
        if version in each.versions
    ]
    requests, edits = VERSIONS[version].requests, {}
    if dialect == "plain":
        edits = dialects.PLAIN[version]
    elif dialect == "odx_strict":
        requests, edits = admin.ORDER_REQUESTS, dialects.STRICT[service]
        chosen = [each for each in chosen if each.type in edits]
    edited = (edits[each.type].applied_to(each) if each.type in edits else each for each in chosen)
    return Profile(VERSIONS[version], dialect, requests, {each.report: each for each in edited})


def every_profile() -> list[Profile]:
    usual = [profile_of(version, dialect) for version in EVERY for dialect in ("odx", "plain")]
    return usual + [profile_of("4.2", "odx_strict", each) for each in get_args(Service)]
