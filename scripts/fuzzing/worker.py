"""The process that fuzzes one target. It takes its name, and then libFuzzer's arguments."""

import sys

import atheris

with atheris.instrument_imports(include=["jpvenue"]):
    from scripts.fuzzing.targets import TARGETS

atheris.Setup(sys.argv[1:], TARGETS[sys.argv[1]].run)
atheris.Fuzz()
