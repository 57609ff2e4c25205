"""The rows of a CSV file, whichever character stands between its cells."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from jpvenue.inputs.nodes import Row, located

DELIMITERS = ",\t;|"
_LINES_OF_A_HEADER = 20  # a spreadsheet's cell can hold line breaks
_LONGEST_HEADER = 10_000


def first_rows(lines: Sequence[str], count: int) -> Iterator[tuple[Row, str]]:
    """Each way to read each of the first lines as a header, with the delimiter that it takes."""
    head = [line[:_LONGEST_HEADER] for line in lines[: count + _LINES_OF_A_HEADER]]
    for at in range(min(count, len(head))):
        for delimiter in DELIMITERS:
            try:
                cells = next(_reader(head[at : at + _LINES_OF_A_HEADER], delimiter))
            except csv.Error:
                continue
            yield Row(at + 1, [cell.strip() for cell in cells]), delimiter


def rows_from(lines: Sequence[str], first: int, delimiter: str, source: object) -> Iterator[Row]:
    reader, line = _reader(islice(lines, first - 1, None), delimiter), first
    try:
        for cells in reader:
            following = first + reader.line_num
            if following > line + 1:
                _check_quotes(lines[line - 1 : following - 1], delimiter, source, line)
            yield Row(line, [cell.strip() for cell in cells])
            line = following
    except csv.Error as error:
        raise located(source, line, f"not valid CSV: {error}") from None


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=strict)


def _check_quotes(lines: Sequence[str], delimiter: str, source: object, line: int) -> None:
    """A stray quote would take the rows below it into one cell."""
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    tidied = (padding.sub('"', each) for each in lines)
    try:
        next(_reader(tidied, delimiter, strict=True))
    except csv.Error:
        raise located(source, line, 'a " opens a cell and nothing closes it') from None
