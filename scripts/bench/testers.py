"""What the test tools cost a test run."""

import compileall
import os
import subprocess
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path

from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.resources import CONFIG
from jpvenue.testing import Venue
from scripts.bench.measure import Options, compare, seconds

_ROOT = Path(__file__).resolve().parents[2]
_FIRST_ORDER = """
import time
from jpvenue.testing import Venue

began = time.perf_counter()
with Venue() as venue:
    assert venue.fix("BROKER1").order("7203", "buy", 100, 2400)[150] == "0"
    acknowledged = time.perf_counter()
    venue.ctl("status")
    print(acknowledged - began, time.perf_counter() - acknowledged)
"""


def start(options: Options) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        checkouts = {"this checkout": _ROOT}
        if options.against is not None:
            checkouts = {options.against: _checkout(options.against, Path(scratch))} | checkouts
        for checkout in checkouts.values():
            compileall.compile_dir(checkout / "src", quiet=1)
        compare(
            "From starting a test venue to its first FIX acknowledgement, and then its first verb",
            {name: partial(_first_order, checkout) for name, checkout in checkouts.items()},
            3 * options.rounds,
            ("ms", "ms"),
        )


def testers(options: Options) -> None:
    def fresh() -> float:
        with closing(Venue()) as venue:
            return 1000 * seconds(venue.start)

    with Venue() as shared:

        def reset() -> float:
            shared.fix("BROKER1").order("7203", "buy", 100, 2400)
            shared.close_clients()
            return 1000 * seconds(lambda: (shared.ctl("sessions"), shared.reset("10:00", True)))

        contenders = {"a new venue": fresh, "the shared one, reset": reset}
        compare("A venue for the next test", contenders, 3 * options.rounds, ("ms",))

    sessions = ("BROKER1", "START1", "EXCH1", "DROP1")
    plans = {session: partial(_certify, session) for session in sessions}
    compare("certify --example, the whole command", plans, options.rounds, ("s",))

    targets = ("10:01", "15:00", "2026-12-28T10:00:00", "2027-12-21T10:00:00")
    moves = {f"from 10:00 to {target}": partial(_move, target) for target in targets}
    compare("One move of the clock, with six active instruments", moves, options.rounds, ("s",))


def _checkout(name: str, scratch: Path) -> Path:
    """A revision is unpacked into `scratch`."""
    if Path(name, "src", "jpvenue").is_dir():
        return Path(name).resolve()
    archive = subprocess.run(["git", "archive", "--", name], cwd=_ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"--against: {name} is neither a checkout of jpvenue nor a git revision")
    subprocess.run(["tar", "-x", "-C", scratch], input=archive.stdout, check=True)
    return scratch


def _first_order(checkout: Path) -> list[float]:
    """In a process of its own, so that both the venue and its client are that checkout's."""
    environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
    printed = subprocess.check_output([sys.executable, "-c", _FIRST_ORDER], env=environment)
    return [1000 * float(figure) for figure in printed.split()]


def _certify(session: str) -> float:
    command = [sys.executable, "-m", "jpvenue", "certify", "--example", session]
    with tempfile.TemporaryDirectory() as folder:
        return seconds(
            partial(subprocess.run, command, cwd=folder, capture_output=True, check=True)
        )


def _move(target: str) -> float:
    with Venue({"instruments": read_yaml(CONFIG / "active.yaml")["instruments"]}) as venue:
        return seconds(partial(venue.ctl, "clock", target))
