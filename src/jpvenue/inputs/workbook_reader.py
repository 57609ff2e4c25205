"""The process behind `workbook`: a file on standard input, and its sheets or a complaint as JSON.

calamine gives an error value such as #N/A as an empty cell, which a default would then fill in
silence. So those cells are looked for apart.
"""

import io
import json
import re
import resource
import struct
import sys
import zipfile
from collections.abc import Container
from contextlib import suppress
from datetime import datetime, time
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetVisibleEnum

_MEMORY_BYTES = 2 << 30
_MOST_CELLS = 5_000_000
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c [^<>]*?\bt=")e"')
_XLSX_UNCALCULATED = re.compile(
    rb'<c ((?:[rs]="\w+" ?)+)(?:t="n" ?)?><f[^<>]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)
# [MS-XLS] BoolErr and Formula records that hold an error. Each begins with its row and column.
_XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00(....)...\x01|\x06\x00..(....)..\x02\x00.\x00\x00\x00\xff\xff", re.DOTALL
)
# Given bytes, calamine says only that it knows no such format. An .xlsx then holds a stream of
# this name, and an .xls has a FilePass record after its first.
_ENCRYPTED = re.compile(
    "EncryptedPackage".encode("utf-16-le") + rb"|\x09\x08\x10\x00.{16}(\x86\0\0\0)?\x2f\0",
    re.DOTALL,
)


def _sheets(data: bytes, limit: int) -> list[Any]:
    errors = set()
    if data.startswith(b"PK"):
        data = _with_errors_as_text(data, limit)
    else:
        errors = {struct.unpack("<HH", each[1] or each[2]) for each in _XLS_ERROR.finditer(data)}
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for at, about in enumerate(book.sheets_metadata):
        sheet = book.get_sheet_by_index(at)
        if (cells := cells + (sheet.total_height + 1) * (sheet.total_width + 1)) > _MOST_CELLS:
            raise MemoryError
        sheets.append((about.name, about.visible == SheetVisibleEnum.Visible, _rows(sheet, errors)))
    return sheets


def _with_errors_as_text(data: bytes, limit: int) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as given, zipfile.ZipFile(copy, "w") as written:
        if sum(part.file_size for part in given.infolist()) > limit:
            raise MemoryError
        for part in given.infolist():
            content = given.read(part)
            if "worksheets/" in part.filename and part.filename.endswith(".xml"):
                content = _XLSX_ERROR.sub(rb'\1str"', content)
                content = _XLSX_UNCALCULATED.sub(rb'<c \1 t="str"><v>=\2</v></c>', content)
            written.writestr(part.filename, content)
    return copy.getvalue()


def _rows(sheet: CalamineSheet, errors: Container[tuple[int, ...]]) -> list[Any]:
    rows = []
    for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
        cells = [
            "#ERROR" if value == "" and (row, column) in errors else _text(value)
            for column, value in enumerate(values)
        ]
        if any(cells):
            rows.append((row + 1, cells))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        # Excel shows 15 digits. Those beyond are the noise of binary fractions.
        return str(int(value)) if value.is_integer() else f"{value:.15g}"
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value).strip()


def _answer(data: bytes, limit: int) -> str | list[Any]:
    try:
        return _sheets(data, limit)
    except MemoryError:
        return "enormous"
    except BaseException as error:  # a panic in Rust is no Exception
        if _ENCRYPTED.search(data):
            return "encrypted"
        return "enormous" if "limit exceeded" in str(error) else "damaged"


if __name__ == "__main__":
    for kind, most in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, _MEMORY_BYTES)):
        with suppress(ValueError, OSError):  # it is lower already, or macOS will not set it
            resource.setrlimit(kind, (most, most))
    sys.stdout.write(json.dumps(_answer(sys.stdin.buffer.read(), int(sys.argv[1]))))
