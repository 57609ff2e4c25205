"""Lays rows out in aligned columns. Never wrapped or cut, so that each row can be grepped."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from types import NoneType
from typing import Any

from jpvenue.inputs.nodes import safe
from jpvenue.posttrade.tables import Row, chunks

_NUMBER = re.compile(r"-|-?\d+(\.\d+)?")
_REMEMBERED = 1 << 14  # more than there are listed instruments, whose names come again and again


def label(key: str) -> str:
    """A key as a person reads it. The keys say `reference` for the base price."""
    return re.sub("reference(_price)?$", "base_price", key).replace("_", " ")


def aligned(names: Sequence[str], rows: Sequence[Row], indent: str = "") -> Iterator[str]:
    """Whole lines, some at a time. A blank becomes a dash, and users' text is made safe."""
    if not rows:
        yield f"{indent}(none)\n"
        return
    columns = [_Column(safe(label(name).upper())) for name in names]
    for some in chunks(rows):
        for column, cells in zip(columns, zip(*some, strict=True), strict=True):
            column.fit(cells)
    yield (indent + "  ".join(column.padded(column.heading) for column in columns)).rstrip() + "\n"
    form = indent + "  ".join(column.form for column in columns)
    for some in chunks(rows):
        shown = map(_Column.shown, columns, zip(*some, strict=True))
        yield "\n".join([(form % row).rstrip() for row in zip(*shown, strict=True)]) + "\n"


def cell_text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "-" if value is None else safe(str(value))


def _width(text: str) -> int:
    """On a terminal, where a full-width character takes two places."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


class _Column:
    """It goes through cells one by one only if it must: a report can have tens of millions."""

    def __init__(self, heading: str) -> None:
        self.heading, self._width, self._numeric = heading, _width(heading), True
        self._has_blanks, self._is_plain = False, True
        self._fitted: set[str] = set()
        self._laid_out = lru_cache(_REMEMBERED, typed=True)(self.padded)

    @property
    def form(self) -> str:
        return f"%{'' if self._numeric else '-'}{self._width}s" if self._is_plain else "%s"

    def fit(self, cells: Sequence[Any]) -> None:
        kinds = set(map(type, cells))
        if NoneType in kinds:
            self._has_blanks = True
            kinds.remove(NoneType)
            cells = [cell for cell in cells if cell is not None]
        if kinds == {int}:
            self._width = max(self._width, len(str(min(cells))), len(str(max(cells))))
        elif kinds == {str} and (text := "".join(cells)).isascii() and text.isprintable():
            self._fit_texts(set(cells), len)
        elif kinds:
            self._is_plain = False
            new = set(cells if kinds == {str} else map(cell_text, cells)) - self._fitted
            self._fit_texts(set(map(safe, new)), _width)
            if len(self._fitted) < _REMEMBERED:
                self._fitted |= new

    def _fit_texts(self, texts: set[str], width: Callable[[str], int]) -> None:
        self._width = max(self._width, max(map(width, texts), default=0))
        self._numeric = self._numeric and all(map(_NUMBER.fullmatch, texts))

    def shown(self, cells: Sequence[Any]) -> Sequence[Any]:
        if not self._is_plain:
            return list(map(self._laid_out, cells))
        return ["-" if cell is None else cell for cell in cells] if self._has_blanks else cells

    def padded(self, cell: object) -> str:
        text = cell_text(cell)
        gap = " " * (self._width - _width(text))
        return gap + text if self._numeric else text + gap
