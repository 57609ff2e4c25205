"""What a venue prints once it is ready: where and how to connect."""

from pathlib import Path
from typing import Any

from jpvenue.cli.output import print_table
from jpvenue.core.units import SECOND, time_text
from jpvenue.ops.desk import Desk
from jpvenue.ops.endpoints import Endpoints

_MOST_LISTED = 16
_INSTRUMENT_COLUMNS = (
    "symbol",
    "market",
    "phase",
    "lower_limit",
    "reference_price",
    "upper_limit",
    "lot",
    "liquidity",
)


def as_standby(where: Endpoints) -> None:
    if "http" in where.ports:
        print(
            f"Health is on {where.host}:{where.ports['http']}. The other ports open at a takeover."
        )
    print("The standby is ready", flush=True)


def as_primary(config: Path | None, desk: Desk, where: Endpoints) -> None:
    clock = desk.sequencer.clock
    print(
        f"Config       {config or 'the packaged example; `jpvenue init DIR` writes a copy to edit'}"
    )
    print(f"Data         {desk.folder}")
    print(f"Clock        {time_text(clock.now())} in Japan ({clock.mode})")
    if clock.lead() > SECOND:
        print(
            f"             The wall clock is {clock.lead() // SECOND} s behind; the venue's waits."
        )
    for name, port in where.ports.items():
        note = f"  TargetCompID {where.comp_id}" if name == "fix" else ""
        note += "  TLS" * (name in where.certificates)
        print(f"{name.upper().replace('_', ' '):12} {desk.config.listen.host}:{port}{note}")
    if "http" in where.ports:
        host = f"[{where.host}]" if ":" in where.host else where.host
        scheme = "https" if "http" in where.certificates else "http"
        print(f"Console      {scheme}://{host}:{where.ports['http']}/?token={desk.console_key}")
    for rows in (_sessions(desk), _instruments(desk)):
        print()
        print_table(rows[:_MOST_LISTED], "  ")
        if len(rows) > _MOST_LISTED:
            print(f"  and {len(rows) - _MOST_LISTED} more")
    print("\njpvenue is ready", flush=True)


def _sessions(desk: Desk) -> list[dict[str, Any]]:
    return [
        {
            "session": each.id,
            "protocol": each.protocol,
            "market": each.market if each.has_market else None,
            "participant": each.participant,
            "version": each.fix_version if each.speaks_fix else None,
            "dialect": each.dialect if each.speaks_fix else None,
            "password": desk.gateways.access.has_password(each),
        }
        for each in desk.config.sessions
    ]


def _instruments(desk: Desk) -> list[dict[str, Any]]:
    listings = list(desk.listings(None))
    is_named = any(listing.spec.name for listing in listings)
    instruments = []
    for listing in listings:
        outline = listing.outline()
        named = {"name": listing.spec.name} if is_named else {}
        instruments.append({key: outline[key] for key in _INSTRUMENT_COLUMNS} | named)
    return instruments
