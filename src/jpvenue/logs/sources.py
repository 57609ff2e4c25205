"""Reads a log from elsewhere: a file, standard input, or pasted text."""

import re
import sys
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from jpvenue.errors import UsageError
from jpvenue.inputs import files

NO_MESSAGE = "no FIX message was found; one starts with 8=FIX, and SOH, | or ^A follows"
_LONGEST_LINE = 64 * files.MIB


def lines_of(source: str) -> Iterator[bytes]:
    file: BinaryIO
    if source == "-":
        file = sys.stdin.buffer
    elif re.search(r"(^|[\s:])\d+=", source):
        file = BytesIO(source.encode(errors="surrogateescape"))
    else:
        try:
            file = Path(source).open("rb")  # noqa: SIM115
        except OSError as error:
            raise UsageError(f"{source}: cannot be read: {error.strerror}") from None
    with file:
        first = file.readline(_LONGEST_LINE)
        if b"\x00" in first[:8]:  # UTF-16
            yield from files.decode(first + file.read(_LONGEST_LINE), source).encode().split(b"\n")
        else:
            yield first
            yield from iter(lambda: file.readline(_LONGEST_LINE), b"")
