"""Reads a log from elsewhere: a file, standard input, or pasted text."""

import codecs
import os
import re
import sys
from collections.abc import Iterator
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from jpvenue.errors import UsageError
from jpvenue.inputs import files

NO_MESSAGE = (
    "no FIX message was found; one starts with 8=FIX, and has separators between its fields"
)
_LONGEST_LINE = 64 * files.MIB
_BLOCK = 1 << 16
# By the byte-order mark, or else by the NULs that fill out ASCII.
_WIDE = {
    "utf-32": rb"\xff\xfe\0\0|\0\0\xfe\xff",
    "utf-16": rb"\xff\xfe|\xfe\xff",
    "utf-16-le": rb"(?:[^\0]\0){2}",
    "utf-16-be": rb"(?:\0[^\0]){2}",
}


def is_text(source: str) -> bool:
    """The argument is the log itself, and not its file's name."""
    return re.search(r"\d=|FIXT?\.\d\.\d\W+9", source) is not None and not os.path.exists(source)


def name_of(source: str) -> str:
    """Pasted text may hold a password, so it is never its own name."""
    return "standard input" if source == "-" else "the text" if is_text(source) else source


def lines_of(source: str) -> Iterator[bytes]:
    with _opened(source) as file:
        first = file.readline(_BLOCK)
        if first.startswith(files.ARCHIVE_MARKS):
            raise UsageError(
                f"{name_of(source)}: is an archive or a workbook; give it as plain text"
            )
        blocks: Iterator[bytes] = chain([first], iter(lambda: file.readline(_BLOCK), b""))
        encoding = next((name for name, start in _WIDE.items() if re.match(start, first)), None)
        if encoding:
            blocks = (text.encode() for text in codecs.iterdecode(blocks, encoding, "replace"))
        yield from _lines(blocks)


def _opened(source: str) -> BinaryIO:
    if source == "-":
        return sys.stdin.buffer
    if is_text(source):
        return BytesIO(source.encode(errors="surrogateescape"))
    try:
        return Path(source).open("rb")
    except OSError as error:
        raise files.unreadable(source, error) from None


def _lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """Lines end in LF. Only where the first has none do they end in CR, as on an old Mac."""
    first = next(blocks, b"").removeprefix(codecs.BOM_UTF8)
    ending = b"\r" if b"\r" in first.rstrip() and b"\n" not in first else b"\n"
    line = bytearray()
    for block in chain([first], blocks):
        *ended, rest = block.split(ending)
        for part in ended:
            yield bytes(line) + part
            line.clear()
        line += rest
        if len(line) >= _LONGEST_LINE:
            yield bytes(line)
            line.clear()
    if line:
        yield bytes(line)
