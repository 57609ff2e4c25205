"""What people write in YAML: the config, scenarios and plans."""

import asyncio
from contextlib import suppress
from pathlib import Path
from typing import Any

from jpvenue.certify.plan import load_plan
from jpvenue.config.file import ConfigFile
from jpvenue.config.load import load_config
from jpvenue.errors import UsageError
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.resources import CONFIG, EXAMPLE_CONFIG, PLANS
from jpvenue.scenario.script import load_script
from scripts.fuzzing.target import PASSWORD, Target, check_hidden, scratch_file

_NAMES = {f"${name}": "X" for name in ("session", "house", "trader", "symbol")} | {"$market": "pts"}
_INSTRUMENT = {"lot": 100, "reference_price": "2500", "tick": "0.5"}
_RUNNING = load_config(EXAMPLE_CONFIG)


def config(data: bytes) -> None:
    """As a running venue reads it again, and logs what is wrong."""
    try:
        if _stays_in_its_folder(read_yaml(path := scratch_file("venue.yaml", data))):
            asyncio.run(ConfigFile(path, _RUNNING).read_again())
    except UsageError as error:
        check_hidden(error, data, rb"[ {]password: ")


def scenario(data: bytes) -> None:
    with suppress(UsageError):
        if _stays_in_its_folder(read_yaml(path := scratch_file("scenario.yaml", data))):
            with suppress(UsageError):
                assert load_script(path).steps
            assert load_plan(path, _NAMES, _INSTRUMENT).sections


def _stays_in_its_folder(node: Any) -> bool:
    """Or it would have whatever path came up read."""
    if isinstance(node, dict | list):
        return all(map(_stays_in_its_folder, node.values() if isinstance(node, dict) else node))
    return node is None or not (node.startswith("/") or ".." in node)


def _contents(folder: Path) -> list[bytes]:
    return [path.read_bytes() for path in sorted(folder.rglob("*.yaml"))]


_CONFIG = (
    b"clock: {mode: manual, start: 2026-12-21T10:00}\nparticipants: [&p {id: P}]\n"
    b"sessions: [{id: S, participant: P, allow: [10.0.0.0/8]}]\nfees: {basis_points: {pts: 1}}\n"
    b"instruments:\n- {symbol: B, market: start, kind: bond, coupon_percent: 1, issue_price: 99,\n"
    b"   coupon_dates: [03-24], issue_date: 2026-03-24, maturity: 2029-03-24}\n"
)
_SECURED = b"""\
participants: [{id: P}, {id: Q, clears_through: P, margin: yes}]
listen: {host: localhost, fix: 0, mold_request: 0}
calendar: {closures: [2027/1/5], extra_days: [2027-01-09]}
replication: {servers: [nats://127.0.0.1:4222], lease_seconds: 2.5}
sessions:
  - {id: S, participant: P, password: %b, fix_version: FIX.5.0 SP2}
instruments: {file: list.csv, defaults: {lot: 100}}
"""
scratch_file("list.csv", b"symbol,reference_price\n7203,2500\n")

CONFIGS = Target(config, [_CONFIG, _SECURED % PASSWORD, EXAMPLE_CONFIG.read_bytes()], 600)
SCENARIOS = Target(scenario, _contents(CONFIG / "scenarios") + _contents(PLANS), 200)
