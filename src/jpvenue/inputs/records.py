"""A sheet's rows as keys with values."""

from collections.abc import Collection, Mapping

from jpvenue.inputs.mistakes import Warn
from jpvenue.inputs.nodes import Fields, Row, located, shown, text_at
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.sheets import Sheet

_MOST_NAMED = 100


def own_columns(sheet: Sheet, keys: Collection[str]) -> dict[str, int]:
    """Where each of these is, in a header that uses the keys themselves."""
    columns: dict[str, int] = {}
    for at, key in enumerate(map(keyword, sheet.header.cells)):
        if key in keys and columns.setdefault(key, at) != at:
            raise located(
                sheet.source, sheet.header.line, f"the column {shown(key)} is there twice"
            )
    return columns


def record(sheet: Sheet, row: Row, columns: Mapping[str, int]) -> Fields:
    """Empty cells are left out."""
    labels = sheet.header.cells
    for at, value in enumerate(row.cells):
        if value and not any(labels[at:]):
            hint = "quote a number that has commas" if sheet.is_text else "give it a header"
            raise located(sheet.source, row.line, f"{shown(value)} is under no column; {hint}")
    fields = Fields()
    fields.line = row.line
    for key, at in columns.items():
        if value := row.at(at):
            fields[key] = text_at(value, row.line)
    return fields


def warn_of_ignored(
    sheet: Sheet, used: Collection[int], warn: Warn, reasons: Mapping[int, str] | None = None
) -> None:
    labels, ignored = sheet.header.cells, []
    for at, label in enumerate(labels):
        if at in used:
            continue
        if label:
            reason = f" ({reasons[at]})" if reasons and at in reasons else ""
            ignored.append(shown(label) + reason)
        elif any(labels[at:]) and any(row.at(at) for row in sheet.rows):
            ignored.append(f"number {at + 1} (it has no header)")
    if names := list(dict.fromkeys(ignored)):
        more = f", and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        warn(f"{sheet.source}: ignored these columns: {', '.join(names[:_MOST_NAMED])}{more}")
