"""What the test tools cost a test run."""

import subprocess
import sys
import tempfile
from contextlib import closing
from functools import partial

from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.resources import CONFIG
from jpvenue.testing import Venue
from scripts.bench.measure import Options, compare, seconds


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


def _certify(session: str) -> float:
    command = [sys.executable, "-m", "jpvenue", "certify", "--example", session]
    with tempfile.TemporaryDirectory() as folder:
        return seconds(
            partial(subprocess.run, command, cwd=folder, capture_output=True, check=True)
        )


def _move(target: str) -> float:
    with Venue({"instruments": read_yaml(CONFIG / "active.yaml")["instruments"]}) as venue:
        return seconds(partial(venue.ctl, "clock", target))
