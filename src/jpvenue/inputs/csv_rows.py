"""A CSV file as one mapping for each row, however a spreadsheet laid it out."""

import csv
import io
from collections.abc import Collection, Iterator
from itertools import islice, zip_longest
from pathlib import Path

from jpvenue.inputs.files import read_text
from jpvenue.inputs.nodes import Fields, located, shown, text_at
from jpvenue.inputs.scalars import keyword

_DELIMITERS = ",\t;|"
_LINES_ABOVE_HEADER = 30


def read_csv(path: Path, required: Collection[str]) -> Iterator[Fields]:
    return parse_csv(read_text(path), path, required)


def parse_csv(text: str, source: object, required: Collection[str]) -> Iterator[Fields]:
    """Empty cells are left out. The header is the first line that names the required columns."""
    lines = io.StringIO(text)
    header_line, delimiter, header = _find_header(lines, source, required)
    reader = csv.reader(
        lines, delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=False
    )
    try:
        for cells in reader:
            line = header_line + reader.line_num
            if [keyword(cell) for cell in cells[:1]] == header[:1] and _names(cells) == header:
                continue  # the header again, where two files were joined
            row = Fields()
            row.line = line
            for name, cell in zip_longest(header, cells, fillvalue=""):
                if value := cell.strip():
                    if not name:
                        hint = "quote a number that has commas"
                        raise located(source, line, f"{shown(value)} is under no column; {hint}")
                    row[text_at(name, header_line)] = text_at(value, line)
            if row:
                yield row
    except csv.Error as error:
        raise located(source, header_line + reader.line_num, f"not valid CSV: {error}") from None


def _names(cells: list[str]) -> list[str]:
    return [keyword(cell) for cell in cells]


def _find_header(
    lines: io.StringIO, source: object, required: Collection[str]
) -> tuple[int, str, list[str]]:
    closest = set(required)
    for number, line in enumerate(islice(lines, _LINES_ABOVE_HEADER), 1):
        for delimiter in _DELIMITERS:
            cells = csv.reader(
                [line[:10_000]], delimiter=delimiter, skipinitialspace=delimiter != "\t"
            )
            names = _names(next(cells, []))
            missing = set(required) - set(names)
            if not missing:
                for name in names:
                    if name and names.count(name) > 1:
                        raise located(source, number, f"the column {shown(name)} is there twice")
                return number, delimiter, names
            closest = min(closest, missing, key=len)
    lacking = ", ".join(name for name in required if name in closest)
    raise located(source, 0, f"no header line has the columns {', '.join(required)}: add {lacking}")
