"""The sheets of an Excel workbook, as rows of text.

Another process reads them. A few damaged bytes, or one cell in a far corner, can make calamine
ask for more memory than there is and abort, which a venue that is reloading must survive.
"""

import subprocess
import sys
from typing import NamedTuple

import msgspec

from jpvenue.errors import UsageError
from jpvenue.inputs.files import FileLimits, unreadable
from jpvenue.inputs.nodes import Row

_PATIENCE_SECONDS = 60
_COMPLAINTS = {
    "encrypted": "is protected by a password; save a copy without one",
    "enormous": "is too large to read; delete the rows, columns and sheets that are not needed",
    "damaged": "is damaged, or is not an Excel workbook; save it again, or save it as CSV",
}


class Worksheet(NamedTuple):
    name: str
    is_visible: bool
    rows: list[Row]  # but for the empty ones


def read_workbook(data: bytes, source: object) -> list[Worksheet]:
    limit = str(FileLimits.current().size)
    command = [sys.executable, "-P", "-m", "jpvenue.inputs.workbook_reader", limit]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_PATIENCE_SECONDS)
    except subprocess.TimeoutExpired:
        raise UsageError(f"{source}: {_COMPLAINTS['enormous']}") from None
    except OSError as error:
        raise unreadable(source, error) from None
    if done.returncode < 0:
        raise UsageError(f"{source}: is damaged, or too large to read; save it as CSV")
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise UsageError(f"{source}: cannot be read: {reason}")
    answer: str | list[Worksheet] = msgspec.json.decode(done.stdout, type=str | list[Worksheet])
    if isinstance(answer, str):
        raise UsageError(f"{source}: {_COMPLAINTS[answer]}")
    return answer
