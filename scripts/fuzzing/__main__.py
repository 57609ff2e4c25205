"""Fuzzes the parsers with atheris. A target that fails keeps its log, and the input at fault."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from scripts.drill.batches import positive
from scripts.fuzzing.targets import TARGETS

_HANG_SECONDS = 20


def fuzz(name: str, seconds: int) -> bool:
    """False if it has a finding."""
    folder = Path(tempfile.mkdtemp(prefix=f"jpvenue-fuzz-{name}-"))
    (corpus := folder / "corpus").mkdir()
    for number, seed in enumerate(TARGETS[name].seeds):
        (corpus / str(number)).write_bytes(seed)
    command = [sys.executable, "-m", "scripts.fuzzing.worker", name, str(corpus)]
    command += [f"-max_total_time={seconds}", f"-timeout={_HANG_SECONDS}", "-print_final_stats=1"]
    with (folder / "log").open("wb") as log:
        status = subprocess.call(
            [*command, f"-artifact_prefix={folder}/"],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=os.environ | {"TMPDIR": str(folder)},  # libFuzzer exits without tidying up
        )
    printed = (folder / "log").read_text(errors="replace")
    runs, edges = (_last(label, printed) for label in ("number_of_executed_units:", "cov:"))
    verdict = f"FAILED, see {folder}" if status else "no finding"
    print(f"{name:14} {runs:11,} runs {edges:6,} edges covered: {verdict}", flush=True)
    if not status:
        shutil.rmtree(folder)
    return not status


def _last(label: str, printed: str) -> int:
    return int([0, *re.findall(rf"{label} +(\d+)", printed)][-1])


parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
parser.add_argument("targets", nargs="*", help=f"all, if left out: {', '.join(TARGETS)}")
parser.add_argument("--seconds", type=positive, default=60, help="for each target")
parser.add_argument("--jobs", type=positive, default=1, help="how many targets run at a time")
options = parser.parse_args()
for unknown in set(options.targets) - TARGETS.keys():
    parser.error(f"there is no target {unknown}; use any of {', '.join(TARGETS)}")
with ThreadPoolExecutor(options.jobs) as pool:
    passed = list(pool.map(partial(fuzz, seconds=options.seconds), options.targets or TARGETS))
print(f"{len(passed)} targets, {options.seconds} s each: {passed.count(False)} with a finding")
sys.exit(not all(passed))
