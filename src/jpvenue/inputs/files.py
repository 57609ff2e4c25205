"""Reads a text file in whichever encoding an editor or a spreadsheet gave it."""

import codecs
import os
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path

from jpvenue.errors import UsageError
from jpvenue.inputs.nodes import located

MIB = 1 << 20
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx and .xls
# Those, gzip, bzip2, xz and zstd.
ARCHIVE_MARKS = (*WORKBOOK_MARKS, b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"(\xb5/\xfd")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class FileLimits:
    size: int = 64 * MIB
    nesting: int = 32

    @classmethod
    def current(cls) -> "FileLimits":
        """These bound the config file itself, so they are set in the environment."""
        return cls(
            _setting("JPVENUE_FILE_BYTES", cls.size), _setting("JPVENUE_NESTING", cls.nesting)
        )


def _setting(name: str, default: int) -> int:
    value = os.environ.get(name, str(default))
    if not (value.isascii() and value.isdigit()):
        raise UsageError(f"{name} must be a whole number")
    return int(value)


def read_text(path: Path) -> str:
    return decode(read_bytes(path), path)


def read_bytes(path: Path) -> bytes:
    limit = FileLimits.current().size
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > limit:
        raise UsageError(f"{path}: is over the limit of {limit / MIB:g} MiB; split it")
    return data


def unreadable(source: object, error: OSError) -> UsageError:
    return UsageError(f"{source}: cannot be read: {error.strerror}")


def check_not_an_input(outputs: Iterable[Path | None], inputs: Sequence[Path | None]) -> None:
    for output, given in product(filter(None, outputs), filter(None, inputs)):
        with suppress(OSError):
            if output.samefile(given):
                raise UsageError(f"{output} is being read; name another file to write")


def write_file(path: Path, content: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise UsageError(f"{path} cannot be written: {error.strerror}") from None


def decode(data: bytes, source: object) -> str:
    """Lines end in LF, whatever they ended in before."""
    if data.startswith(ARCHIVE_MARKS):
        raise UsageError(f"{source}: is a workbook or an archive; save it as CSV or plain text")
    line = 0
    for encoding in _likely_encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = line or data.count(b"\n", 0, error.start) + 1
        else:
            return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
    raise located(source, line, "the text is not UTF-8, UTF-16 or Shift-JIS; save it as UTF-8")


def _likely_encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8:
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "cp932")
