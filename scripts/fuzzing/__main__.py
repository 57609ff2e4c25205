"""Fuzzes one target with atheris. An input that fails is saved in the system's temporary folder."""

import argparse
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["jpvenue"]):
    from scripts.fuzzing.targets import TARGETS

parser = argparse.ArgumentParser(prog="scripts/fuzz", description=__doc__)
parser.add_argument("target", choices=TARGETS)
parser.add_argument("--seconds", type=int, default=60)
options = parser.parse_args()
target, seeds = TARGETS[options.target]

corpus = Path(tempfile.mkdtemp(prefix="jpvenue-fuzz-"))
for number, seed in enumerate(seeds):
    (corpus / str(number)).write_bytes(seed)
flags = [f"-max_total_time={options.seconds}", "-timeout=5", f"-artifact_prefix={corpus}/"]
atheris.Setup(["fuzz", str(corpus), *flags], target)
atheris.Fuzz()
