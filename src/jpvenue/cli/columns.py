"""Lays rows out in aligned columns. Never wrapped or cut, so that each row can be grepped."""

import re
from collections.abc import Iterator, Sequence
from types import NoneType
from typing import Any

from jpvenue.inputs.nodes import safe
from jpvenue.posttrade.tables import Row, chunks

_NUMBER = re.compile(r"-|-?\d+(\.\d+)?")


def aligned(names: Sequence[str], rows: Sequence[Row], indent: str = "") -> Iterator[str]:
    """Whole lines, some at a time. A blank becomes a dash, and users' text is made safe."""
    if not rows:
        yield f"{indent}(none)\n"
        return
    columns = [_Column(safe(name.replace("_", " ").upper())) for name in names]
    for some in chunks(rows):
        for column, cells in zip(columns, zip(*some, strict=True), strict=True):
            column.fit(cells)
    form = indent + "  ".join(f"%{'' if c.numeric else '-'}{c.width}s" for c in columns)
    yield (form % tuple(column.heading for column in columns)).rstrip() + "\n"
    for some in chunks(rows):
        shown = map(_Column.shown, columns, zip(*some, strict=True))
        yield "\n".join([(form % row).rstrip() for row in zip(*shown, strict=True)]) + "\n"


class _Column:
    """It goes through cells one by one only if it must: a report can have tens of millions."""

    def __init__(self, heading: str) -> None:
        self.heading, self.width, self.numeric = heading, len(heading), True
        self._has_blanks = self._needs_escapes = False

    def fit(self, cells: Sequence[Any]) -> None:
        kinds = set(map(type, cells))
        if NoneType in kinds:
            self._has_blanks = True
            kinds.remove(NoneType)
            cells = [cell for cell in cells if cell is not None]
        if kinds == {int}:
            self.width = max(self.width, len(str(min(cells))), len(str(max(cells))))
        elif kinds:
            if kinds != {str} or not "".join(cells).isprintable():
                self._needs_escapes = True
                cells = [safe(str(cell)) for cell in cells]
            self.width = max(self.width, max(map(len, cells)))
            self.numeric = self.numeric and all(map(_NUMBER.fullmatch, set(cells)))

    def shown(self, cells: Sequence[Any]) -> Sequence[Any]:
        if self._has_blanks:
            cells = ["-" if cell is None else cell for cell in cells]
        return [safe(str(cell)) for cell in cells] if self._needs_escapes else cells
