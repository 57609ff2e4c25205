"""Cells of an instrument list, turned into what a config would say.

What cannot be turned is left as it is, to be refused with its line.
"""

import re
from contextlib import suppress

from jpvenue.config.list_headers import Meaning
from jpvenue.inputs import scalars

_DASHES = frozenset(("-", "--", "---", "‐", "–", "—", "―", "−", "ー"))
# TOPIX's size classes by name, and by the exchange's 規模コード.
_TICK_CLASSES = {
    **dict.fromkeys(("core30", "large70", "100"), "topix100"),
    "mid400": "mid400",
    **dict.fromkeys(("small", "small1", "small2", "small500", "microcap"), "other"),
}
_SIZE_CODES = {"1": "topix100", "2": "topix100", "4": "mid400", "6": "other", "7": "other"}
_AS_A_NUMBER = re.compile(r"([0-9]{4,5})\.0+|([0-9]{1,2}),([0-9]{3})|=\x22([0-9A-Z]{4,5})\x22")
# A fifth digit of 0 marks the common stock, whose four characters are the code that is traded.
# Price services add .T for Tokyo.
_COMMON_STOCK = re.compile(r"([0-9][0-9A-Z][0-9][0-9A-Z])(?:0|\.T)")


def is_empty(cell: str) -> bool:
    return scalars.plain(cell) in _DASHES


def value_of(cell: str, meaning: Meaning) -> str | None:
    if meaning.key == "tick_class":
        return _tick_class(cell)
    if is_empty(cell):
        return None
    if meaning.key in ("lot", "listed_shares"):
        cell = re.sub(r"(?<=\d) ?[株口]$", "", cell) if meaning.scale == 1 else cell
    if meaning.key == "coupon_percent":
        cell = cell.rstrip("%％") or cell
    if meaning.scale not in (None, 1):
        with suppress(ValueError):
            return f"{(scalars.amount(cell) * (meaning.scale or 1)).normalize():f}"
    return cell


def _tick_class(cell: str) -> str:
    if is_empty(cell):
        return "other"
    word = re.sub(r"^topix|[\s_-]|\.0$", "", scalars.plain(cell).lower())
    return _TICK_CLASSES.get(word) or _SIZE_CODES.get(word) or cell


def as_a_code(cell: str) -> str:
    """A code as a spreadsheet saves it: 9001.0 or 9,001. Or a formula, `="9001"`."""
    found = _AS_A_NUMBER.fullmatch(scalars.plain(cell))
    return "".join(found.groups("")) if found else cell


def as_traded(code: str) -> str:
    found = _COMMON_STOCK.fullmatch(scalars.plain(code))
    return found[1] if found else code
