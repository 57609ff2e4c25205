"""Rows that a table has for its reader's sake: totals, counts, headings and notes."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jpvenue.inputs import scalars
from jpvenue.inputs.csv_rows import DELIMITERS
from jpvenue.inputs.mistakes import MOST_SHOWN, Warn
from jpvenue.inputs.nodes import Row, located, shown
from jpvenue.inputs.sheets import Sheet

_UNITS = r"(?:件|銘柄|社|行|rows?|records?|issues?|items?|instruments?|symbols?|stocks?|orders?)"
_COUNT = rf"[\d,]+ ?{_UNITS}"
_WORDS = (
    r"(?:grand|sub)?[ _.-]?totals?(?: (?:count|rows|records|issues|amount|of .*|for .*))?"
    r"|(?:row|record) count|number of \w+|[総合小中累]? ?合? ?計|総数|[総合]?計?件数|銘柄数|平均"
)
_TOTAL = re.compile(
    rf"\W*(?:(?:{_WORDS})(?:\W*{_COUNT}|[ :=(]+[\d,]+)?|(?:全|以上)? ?{_COUNT}|件"
    r"|.+(?:合計|小計|集計|総計| 計))\W*",
    re.IGNORECASE,
)
# Each is also someone's ticker, which is then in capitals.
_TOTAL_OR_TICKER = re.compile(r"(?:[Ss]um|[Cc]ount|[Aa]verage|[Aa]vg|[Mm]ean|All)\b\W*[\d,]*\W*")
_GROUP_TOTAL = re.compile(r".+ (?:sub)?total", re.IGNORECASE)
_NOTE = re.compile(
    r"[※*#©]|\W?注\d*\W|(?:出所|出典|備考|単位)|\(?(?:notes?|source|remarks?) ?\d*[:.)]|copyright",
    re.IGNORECASE,
)
_CODE = re.compile(r"[A-Z0-9.]+|[!-~]*[0-9][!-~]*|[0-9 ]+")
_FIGURE = re.compile(r"[-+¥]?[0-9][0-9,.]*(?:[eE][+-]?[0-9]+)?|-")
_LONGEST_LABEL = 100
_ENDS = ("END", "EOF", "NOTE", "NOTES")


class Aside(NamedTuple):
    row: Row
    kind: str

    def __str__(self) -> str:
        return f"{self.kind} {shown(next(filter(None, self.row.cells)))}"


def without_asides(sheet: Sheet, key: int, warn: Warn) -> list[Row]:
    """`key` is the column that tells one true row from another."""
    skipped = list(asides(sheet, key))
    for aside in skipped[:MOST_SHOWN]:
        warn(str(located(sheet.source, aside.row.line, f"skipped {aside}")))
    if rest := [str(aside.row.line) for aside in skipped[MOST_SHOWN:]]:
        lines = ", ".join(rest[:100]) + "..." * (len(rest) > 100)
        warn(f"{sheet.source}: skipped {len(rest):,} more totals and notes, on lines {lines}")
    gone = {aside.row.line for aside in skipped}
    return [row for row in sheet.rows if row.line not in gone]


def asides(sheet: Sheet, key: int) -> Iterator[Aside]:
    width = sum(map(bool, sheet.header.cells))
    keys: list[str] = []
    for row in sheet.rows:
        own, filled = scalars.plain(row.at(key)), [scalars.plain(c) for c in row.cells if c]
        if _is_total(own, filled, keys):
            yield Aside(row, "the totals row")
        elif _is_note(filled, width):
            yield Aside(row, "the note")
        else:
            keys.append(own)


def _is_total(own: str, filled: list[str], keys_above: Sequence[str]) -> bool:
    if len(own) < _LONGEST_LABEL and (_TOTAL.fullmatch(own) or _GROUP_TOTAL.fullmatch(own)):
        return True
    words = [each for each in filled if not _FIGURE.fullmatch(each)]
    if not own:
        return any(map(_is_label, words))
    is_count = _is_count(own, keys_above)
    if not words:
        return is_count and (len(filled) == 1 or len(own) < len(keys_above[-1]))
    if not all(map(_is_label, words)):
        return filled[0] != own and _is_label(filled[0]) and bool(_FIGURE.fullmatch(own))
    # A company may be called Total, but then its code comes first and is like the others.
    is_like_the_others = not keys_above or len(own) == len(keys_above[-1])
    return is_count or own in words or own != filled[0] or not is_like_the_others


def _is_label(text: str) -> bool:
    is_short = len(text) < _LONGEST_LABEL
    return is_short and bool(_TOTAL.fullmatch(text) or _TOTAL_OR_TICKER.fullmatch(text))


def _is_count(own: str, keys_above: Sequence[str]) -> bool:
    """Of the rows above, and not just the next of their numbers."""
    count = len(keys_above)
    return count > 0 and own.replace(",", "") == str(count) and keys_above[-1] != str(count - 1)


def _is_note(filled: list[str], width: int) -> bool:
    first, *rest = filled
    if _NOTE.match(first):
        return not any(map(_FIGURE.fullmatch, rest))
    if rest or width == 1:
        return False
    is_a_row_run_together = max(map(first.count, DELIMITERS)) >= width - 1 and first[0].isdigit()
    return first in _ENDS or not (_CODE.fullmatch(first) or is_a_row_run_together)
