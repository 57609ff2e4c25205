"""Which column of an instrument list gives each key."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from jpvenue.config.list_cells import is_empty
from jpvenue.config.list_headers import Meaning, meaning_of, misspelt_key
from jpvenue.inputs.mistakes import Mistakes, Warn
from jpvenue.inputs.nodes import Row, located, shown
from jpvenue.inputs.records import warn_of_ignored
from jpvenue.inputs.scalars import keyword, plain
from jpvenue.inputs.sheets import Sheet
from jpvenue.markets import RULES

_SECTION = re.compile(r"prime|standard|growth|tokyo|tse|jpx|xtks|section|etf|reit|^t$|[^ -~]")
_UNIT_IN_A_NOTE = re.compile(
    r"(?:百万|[千万億]) ?[株円]|in (?:thousands|millions)|(?:thousands?|millions?) (?:of )?shares",
    re.IGNORECASE,
)


class Column(NamedTuple):
    at: int
    label: str
    meaning: Meaning


def choose_columns(
    sheet: Sheet, rows: Sequence[Row], warn: Warn, mistakes: Mistakes
) -> dict[str, Column]:
    """`rows` are the sheet's, but for totals and notes."""
    rivals: dict[str, list[Column]] = defaultdict(list)
    complaints: list[str] = []
    blank, misspelt = set(), set()
    for at, label in enumerate(sheet.header.cells):
        values = {row.at(at) for row in rows} - {""}
        if meaning := meaning_of(label):
            if not values:
                blank.add(at)
            elif meaning.key != "market" or _holds_our_markets(meaning, values):
                rivals[meaning.key].append(Column(at, label, meaning))
        elif values and (key := misspelt_key(label)):
            complaints.append(f"unknown column {shown(label)}; did you mean {key}?")
            # Read as what was meant, so that its cells are checked in the same run.
            rivals[key].append(Column(at, label, Meaning(key, rank=10**6 + at)))
            misspelt.add(at)
    chosen: dict[str, Column] = {}
    reasons: dict[int, str] = {}
    for key, columns in rivals.items():
        chosen[key], *others = sorted(columns, key=lambda column: column.meaning.rank)
        reasons |= {each.at: f"another column gives {key}" for each in others}
        complaints += _complaints(chosen[key], others, sheet, rows)
    for complaint in complaints:
        mistakes.add(located(sheet.source, sheet.header.line, complaint))
    warn_of_ignored(sheet, {each.at for each in chosen.values()} | blank | misspelt, warn, reasons)
    return chosen


def _holds_our_markets(meaning: Meaning, values: set[str]) -> bool:
    """A broker's `Market` holds sections of the Tokyo exchange, such as Prime."""
    words = {keyword(each) for each in values if not is_empty(each)}
    ours = words & {each.market for each in RULES}
    if meaning.rank:
        return words == ours
    return bool(ours) or not any(map(_SECTION.search, words))


def _complaints(
    column: Column, others: list[Column], sheet: Sheet, rows: Sequence[Row]
) -> list[str]:
    label, meaning = shown(column.label), column.meaning
    if others and others[0].meaning.rank == meaning.rank:
        if others[0].label == column.label:
            return [f"the column {label} is there twice"]
        return [f"{label} and {shown(others[0].label)} both give {meaning.key}; take one out"]
    if meaning.scale is None:
        return [f"the unit of {label} is unknown; if it needs none, call the column {meaning.key}"]
    if meaning.rank and not meaning.has_unit and (unit := _unit_in_a_note(sheet, rows, meaning)):
        return [
            f"a title or note says {shown(unit)}; put the unit of {label} in brackets after it, "
            "such as (千株), (株) or (円)"
        ]
    return []


def _unit_in_a_note(sheet: Sheet, rows: Sequence[Row], meaning: Meaning) -> str | None:
    """Which column such a note is about is not guessed."""
    other_measure = {"listed_shares": "円", "reference_price": "株|share|in "}.get(meaning.key)
    if other_measure is None:
        return None
    lines = {row.line for row in rows}
    notes = [" ".join(row.cells) for row in sheet.rows if row.line not in lines]
    units = _UNIT_IN_A_NOTE.findall(plain("\n".join(sheet.titles + notes)))
    return next((unit for unit in units if not re.search(other_measure, unit.lower())), None)
