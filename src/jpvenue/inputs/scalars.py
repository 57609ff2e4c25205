"""Single values as people type them. Each parser raises ValueError with what it expected."""

import re
import unicodedata
from datetime import date, datetime, time
from decimal import Decimal
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path

from jpvenue.core.units import JAPAN, YEN, Price

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\ufeff"))
_NUMBER = re.compile(
    r"[¥\\]? ?([+-]?(?:[0-9]{1,18}|[1-9][0-9]{0,2}(?:[,_][0-9]{3}){1,5})(?:\.([0-9]{1,12}))?) ?円?"
)
_SCIENTIFIC = re.compile(r"[+-]?[0-9]{1,18}(?:\.[0-9]{1,18})?[eE][+-]?[0-9]{1,3}")
_DATE = re.compile(r"(\d{4})[-/.年](\d{1,2})[-/.月](\d{1,2})日?|(\d{4})(\d\d)(\d\d)", re.ASCII)
_BOOLEANS = dict.fromkeys(("true", "yes", "on", "y", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "n", "0"), False
)
_SYNONYMS = {
    "買": "buy",
    "買い": "buy",
    "買付": "buy",
    "売": "sell",
    "売り": "sell",
    "売付": "sell",
}
YEARS = range(1980, 2200)


def plain(text: str) -> str:
    """Without stray spaces, and with full-width letters and digits made narrow."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFKC", text).translate(_INVISIBLE).strip()


def keyword(text: str) -> str:
    """A key, a column name or a choice, as the code spells it."""
    word = plain(text).lower().replace(" ", "_").replace("-", "_")
    return _SYNONYMS.get(word, word)


def boolean(text: str) -> bool:
    if (word := keyword(text)) not in _BOOLEANS:
        raise ValueError("true or false")
    return _BOOLEANS[word]


def decimal(text: str) -> Decimal:
    return _number(text)[0]


def number_text(text: str) -> str:
    """A number as FIX spells it. What is no number stays as it is."""
    found = _NUMBER.fullmatch(plain(text))
    return re.sub("[,_]", "", found[1]) if found else text


def _number(text: str) -> tuple[Decimal, int]:
    """The value, and how many decimals were written."""
    if (found := _NUMBER.fullmatch(plain(text))) is None:
        raise ValueError("a number such as 100100, 100,100 or 99.95")
    return Decimal(found[1].replace(",", "")), len(found[2] or "")


def _amount(text: str) -> tuple[Decimal, int]:
    """As `_number`, but also as a spreadsheet shortens it: 1.5795E+10."""
    if _SCIENTIFIC.fullmatch(written := plain(text)):
        return _number(f"{Decimal(written).normalize():f}")[0], 0
    return _number(text)


def amount(text: str) -> Decimal:
    return _amount(text)[0]


def integer(text: str) -> int:
    value, decimals = _amount(text)
    # In parts of the world 1.000 is a thousand, so three decimals are never guessed at.
    if value != int(value) or decimals == 3:
        raise ValueError("a whole number, with no decimal point")
    return int(value)


def price(text: str) -> Price:
    value, decimals = _amount(text)
    if value * YEN != int(value * YEN) or decimals == 3 or not 0 < value < 10**12:
        raise ValueError("a positive price with at most two decimals")
    return int(value * YEN)


def day(text: str) -> date:
    found = _DATE.fullmatch(re.sub(r"[T ]0?0:00(:00)?$", "", plain(text)))
    if found:
        year, month, number = (int(part) for part in found.groups() if part)
        try:
            if year in YEARS:
                return date(year, month, number)
        except ValueError:
            pass
    raise ValueError("a date such as 2026-12-21, year first")


def clock_time(text: str) -> time:
    written = plain(text)
    try:
        if ":" in written:
            return time.fromisoformat(written if written[1:2] != ":" else "0" + written)
    except ValueError:
        pass
    raise ValueError("a time such as 11:30 or 11:29:59")


def moment(text: str) -> datetime:
    """Japan time, unless it names another offset."""
    first, _, second = plain(text).upper().replace("T", " ", 1).partition(" ")
    try:
        clock = clock_time(second)
        return datetime.combine(day(first), clock, clock.tzinfo or JAPAN).astimezone(JAPAN)
    except ValueError:
        raise ValueError("a date and time such as 2026-12-21T10:00:00") from None


def path(text: str) -> Path:
    if "\0" in text:
        raise ValueError("a file's name")
    return Path(text)


def network(text: str) -> IPv4Network | IPv6Network:
    try:
        return ip_network(plain(text), strict=False)
    except ValueError:
        raise ValueError("an address, or a network such as 192.0.2.0/24") from None
