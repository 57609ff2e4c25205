"""A report as CSV that Japanese Excel opens, and in which no user's text runs as a formula.

It works by the column, since most need no care at all. The `csv` module is slower.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from types import NoneType
from typing import Any

from jpvenue.posttrade.tables import NAME, Report, chunks

_BYTE_ORDER_MARK = "\ufeff"  # by which Excel knows UTF-8
# A spreadsheet runs a cell that starts with one of these, in either width, after any blanks.
_FORMULA = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]")
_NEEDS_QUOTES = ',"\r\n'


def as_csv(report: Report) -> Iterator[str]:
    """Whole lines, some at a time. Several tables share a header, and each row names its own."""
    tables = report.tables
    header = list(dict.fromkeys(name for table in tables.values() for name in table.columns))
    header.sort(key=lambda column: column == NAME)
    labelled = len(tables) > 1
    yield _BYTE_ORDER_MARK + ",".join(["record"] * labelled + header) + "\r\n"
    for label, table in tables.items():
        own = table.columns
        form = ",".join([label] * labelled + ["%s" * (name in own) for name in header]) + "\r\n"
        places = [own.index(name) for name in header if name in own]
        for rows in chunks(table.rows):
            columns = list(map(_fields, zip(*rows, strict=True)))
            yield "".join([form % row for row in zip(*(columns[at] for at in places), strict=True)])


def _fields(cells: Sequence[Any]) -> Sequence[Any]:
    kinds = set(map(type, cells))
    if NoneType in kinds:
        kinds.remove(NoneType)
        cells = ["" if cell is None else cell for cell in cells]
    if str not in kinds:
        return cells
    if kinds != {str}:
        return [_field(cell) if isinstance(cell, str) else cell for cell in cells]
    return cells if _are_plain(set(cells)) else list(map(_field, cells))


def _are_plain(texts: set[str]) -> bool:
    initials = {text[0] for text in texts if text}
    return all(map(str.isalnum, initials)) and not _needs_quotes("".join(texts))


def _needs_quotes(text: str) -> bool:
    return any(mark in text for mark in _NEEDS_QUOTES)


@lru_cache(1 << 14)  # instruments' names come again and again
def _field(cell: str) -> str:
    text = f"'{cell}" if _FORMULA.match(cell) else cell
    return '"' + text.replace('"', '""') + '"' if _needs_quotes(text) else text
