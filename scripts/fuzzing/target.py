"""What the targets share."""

import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

PASSWORD = b"Qx7Zk"
_SCRATCH = tempfile.TemporaryDirectory(prefix="jpvenue-input-")


class Target(NamedTuple):
    run: Callable[[bytes], None]  # takes any bytes, and raises only if the code has a fault
    seeds: list[bytes]  # the valid inputs that mutation starts from
    runs_in_tests: int = 1500


def scratch_file(name: str, data: bytes) -> Path:
    (path := Path(_SCRATCH.name) / name).write_bytes(data)
    return path


def check_hidden(output: object, given: bytes, label: bytes) -> None:
    """Unless a mutation has put the password somewhere that the pattern `label` does not lead."""
    if 0 < given.count(PASSWORD) == len(re.findall(label + PASSWORD, given)):
        assert PASSWORD.decode() not in str(output), f"a password is shown in {output}"
