"""A table from a CSV file or a workbook: its header, and the rows below that."""

import io
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self, TypeVar

from jpvenue.errors import UsageError
from jpvenue.inputs import csv_rows
from jpvenue.inputs.convert import suggestion
from jpvenue.inputs.files import WORKBOOK_MARKS, decode, read_bytes
from jpvenue.inputs.mistakes import Warn
from jpvenue.inputs.nodes import Row, located, shown
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.workbook import read_workbook

_T = TypeVar("_T")
_LINES_ABOVE_HEADER = 30


class Layout(NamedTuple):
    """How to know the header."""

    required: Sequence[str]
    key_of: Callable[[str], str | None]  # what a column with this label holds
    if_ambiguous: str = "keep only one"  # of a workbook's sheets

    @classmethod
    def of(cls, columns: Sequence[str]) -> Self:
        return cls(columns, lambda label: key if (key := keyword(label)) in columns else None)


@dataclass(frozen=True)
class Sheet:
    source: str
    titles: list[str]  # the lines above the header
    header: Row
    rows: list[Row]
    is_text: bool


class _NoHeader(UsageError):
    pass


def read_sheet(path: Path, layout: Layout, warn: Warn, name: str | None = None) -> Sheet:
    """The content tells a workbook from text, since brokers' .xls files are often CSV."""
    data = read_bytes(path)
    if data.startswith(WORKBOOK_MARKS):
        return _from_workbook(data, path, layout, warn, name)
    if name is not None:
        raise UsageError(f"{path}: is not a workbook, so it has no sheet {shown(name)}")
    return parse_sheet(decode(data, path), str(path), layout)


def parse_sheet(text: str, source: str, layout: Layout) -> Sheet:
    lines = io.StringIO(text).readlines()
    candidates = csv_rows.first_rows(lines, _LINES_ABOVE_HEADER)
    first, delimiter = _find_header(candidates, source, layout)
    header, *rows = csv_rows.rows_from(lines, first.line, delimiter, source)
    below = _below(header, rows, source, layout)
    return Sheet(source, lines[: first.line - 1], header, below, is_text=True)


def _from_workbook(data: bytes, path: Path, layout: Layout, warn: Warn, name: str | None) -> Sheet:
    book = read_workbook(data, path)
    if name is not None and name not in (names := [each.name for each in book]):
        raise UsageError(f"{path}: has no sheet {shown(name)}; {suggestion(name, names)}")
    found: dict[str, Sheet] = {}
    others: dict[str, _NoHeader] = {}
    for each in book:
        if each.name == name or (name is None and each.is_visible and each.rows):
            try:
                found[each.name] = _from_rows(each.rows, f"{path}, sheet {each.name}", layout)
            except _NoHeader as error:
                others[each.name] = error
    if not found:
        raise next(iter(others.values()), UsageError(f"{path}: every visible sheet is empty"))
    if len(found) > 1:
        sheets = ", ".join(map(shown, found))
        raise UsageError(f"{path}: the sheets {sheets} each have a table; {layout.if_ambiguous}")
    if others:
        warn(f"{path}: ignored the sheets with no header: {', '.join(map(shown, others))}")
    return next(iter(found.values()))


def _from_rows(rows: list[Row], source: str, layout: Layout) -> Sheet:
    candidates = ((row, at) for at, row in enumerate(rows[:_LINES_ABOVE_HEADER]))
    header, at = _find_header(candidates, source, layout)
    titles = [" ".join(row.cells) for row in rows[:at]]
    below = _below(header, rows[at + 1 :], source, layout)
    return Sheet(source, titles, header, below, is_text=False)


def _find_header(
    candidates: Iterable[tuple[Row, _T]], source: str, layout: Layout
) -> tuple[Row, _T]:
    """The first of those that name the most columns, since a title can name one too."""
    best, most, lacking = None, 0, list(layout.required)
    for row, beside in candidates:
        keys = {key for label in row.cells if (key := layout.key_of(label))}
        missing = [key for key in layout.required if key not in keys]
        lacking = min(lacking, missing, key=len)
        if not missing and len(keys) > most:
            best, most = (row, beside), len(keys)
    if best is None:
        wanted = ", ".join(layout.required)
        raise _NoHeader(
            f"{source}: no header line has the columns {wanted}: add {', '.join(lacking)}"
        )
    return best


def _below(header: Row, rows: list[Row], source: str, layout: Layout) -> list[Row]:
    """Without the header again, as where two files were joined or it is in two languages."""
    own = {layout.key_of(label): at for at, label in enumerate(header.cells)}
    kept = []
    for row in rows:
        if not any(row.cells) or row.cells == header.cells:
            continue
        if not any(cell.isdigit() for cell in row.cells):
            keys = {key: at for at, cell in enumerate(row.cells) if (key := layout.key_of(cell))}
            if len(keys) > 1 and keys.keys() >= set(layout.required):
                if any(own.get(key) != at for key, at in keys.items()):
                    raise located(source, row.line, "a second header has other columns")
                continue
        kept.append(row)
    return kept
