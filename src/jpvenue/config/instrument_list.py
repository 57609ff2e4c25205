"""Instruments from a CSV file or a workbook, as an exchange or a broker publishes them."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from jpvenue.config.list_cells import as_a_code, as_traded, is_empty, value_of
from jpvenue.config.list_columns import Column, choose_columns
from jpvenue.config.list_file import list_file
from jpvenue.config.list_headers import key_of
from jpvenue.core.reference import Instrument
from jpvenue.inputs.asides import without_asides
from jpvenue.inputs.convert import convert
from jpvenue.inputs.mistakes import Mistakes, Warn
from jpvenue.inputs.nodes import Fields, Row, located, shown, text_at
from jpvenue.inputs.records import record
from jpvenue.inputs.sheets import Layout, Sheet, read_sheet

_LAYOUT = Layout(["symbol"], key_of, "name one in the config: `instruments: {file:, sheet:}`")
_PRICES = frozenset({"reference_price", "offer_price", "nav", "published_price", "issue_price"})
_LEAST_USUAL_COUPON = Decimal("0.1")


class Listed(NamedTuple):
    source: str
    instruments: list[Instrument]
    rows: list[Fields]  # that each came from


def read_instruments(
    node: str | dict[str, Any], config: Path, warn: Warn, mistakes: Mistakes
) -> Listed:
    """A row that is wrong goes to `mistakes`, and the rest are read."""
    wanted = list_file(node, config)
    sheet = read_sheet(wanted.file, _LAYOUT, warn, wanted.sheet)
    rows = without_asides(sheet, _symbol_column(sheet), warn)
    if not rows:
        warn(f"{sheet.source}: has a header, but no instruments")
    columns = choose_columns(sheet, rows, warn, mistakes)
    is_priced = not rows or bool(_PRICES & {*columns, *wanted.defaults})
    if not is_priced:
        advice = (
            "add reference_price, or write `instruments: {file: PATH, defaults: {...}}` with one"
        )
        mistakes.add(located(sheet.source, 0, f"no column gives a base price; {advice}"))
    places = {key: column.at for key, column in columns.items()}
    records = []
    for row in rows:
        with mistakes.gathering():
            records.append(_filled(record(sheet, row, places), columns, wanted.defaults))
    if "reference_price" in wanted.defaults and (prices := columns.get("reference_price")):
        _warn_of_default_prices(sheet, rows, prices, warn)
    if "symbol" in columns:
        is_literal = isinstance(node, str) and sheet.is_text
        _mend_codes(records, columns["symbol"], is_literal, sheet.source, warn)
    listed = Listed(sheet.source, [], [])
    for fields in records:
        with mistakes.gathering():
            listed.instruments.append(convert(fields, Instrument, sheet.source))
            listed.rows.append(fields)
    if not is_priced:  # or the markets would say so again for each row
        mistakes.check()
    if sheet.is_text:
        _warn_of_split_numbers(sheet, rows, warn)
    else:
        _warn_of_percentages(listed, warn)
    return listed


def _symbol_column(sheet: Sheet) -> int:
    labels = sheet.header.cells
    places = [at for at, label in enumerate(labels) if key_of(label) == "symbol"]
    return max(places, key=lambda at: sum(bool(row.at(at)) for row in sheet.rows))


def _filled(cells: Fields, columns: dict[str, Column], defaults: dict[str, Any]) -> Fields:
    fields = Fields(defaults)
    fields.line = cells.line
    for key, cell in cells.items():
        if (value := value_of(cell, columns[key].meaning)) is not None:
            fields[key] = text_at(value, cells.line)
    return fields


def _mend_codes(
    records: list[Fields], column: Column, is_literal: bool, source: str, warn: Warn
) -> None:
    """A CSV file named by its bare path has always had its `symbol` read as it is written."""
    mends: list[Callable[[str], str]] = [as_a_code]
    if column.meaning.rank:
        mends.append(as_traded)
    for mend in mends:
        found = [each for each in records if mend(code := each.get("symbol", "")) != code]
        if not found:
            continue
        line, first = found[0].line, found[0]["symbol"]
        others = f", and {len(found) - 1:,} more like it" * (len(found) > 1)
        if is_literal and not column.meaning.rank:
            advice = f"for {mend(first)}, call the column code"
            warn(
                str(
                    located(source, line, f"took {shown(first)} as it is written{others}; {advice}")
                )
            )
            continue
        warn(str(located(source, line, f"read the code {shown(first)} as {mend(first)}{others}")))
        for each in found:
            each["symbol"] = text_at(mend(each["symbol"]), each.line)


def _warn_of_default_prices(sheet: Sheet, rows: Sequence[Row], column: Column, warn: Warn) -> None:
    if bare := [row for row in rows if not row.at(column.at) or is_empty(row.at(column.at))]:
        others = f", as do {len(bare) - 1:,} more" * (len(bare) > 1)
        text = f"has no {shown(column.label)}, so it takes the default base price{others}"
        warn(str(located(sheet.source, bare[0].line, text)))


def _warn_of_split_numbers(sheet: Sheet, rows: Sequence[Row], warn: Warn) -> None:
    """An unquoted 2,500 moves the cells after it, which is unseen if the last one is empty."""
    width = max(len(sheet.header.cells), min((len(row.cells) for row in rows), default=0))
    for row in rows:
        if len(row.cells) > width:
            for pair in map(",".join, pairwise(row.cells)):
                if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}(\.[0-9]+)?", pair):
                    advice = f"it has a cell too many; if {pair} is one number, quote it"
                    warn(str(located(sheet.source, row.line, advice)))
                    return


def _warn_of_percentages(listed: Listed, warn: Warn) -> None:
    for spec, row in zip(listed.instruments, listed.rows, strict=True):
        if 0 < (coupon := spec.coupon_percent) < _LEAST_USUAL_COUPON:
            advice = f"if the cell shows {coupon:%}, format it as a number and type it without %"
            warn(str(located(listed.source, row.line, f"the coupon is {coupon}%; {advice}")))
            return
