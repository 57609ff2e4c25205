"""What a label in an instrument list's header means."""

import re
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from jpvenue.core.reference import Instrument
from jpvenue.inputs.scalars import keyword, plain

KEYS = Instrument.__struct_fields__
# Where a file has several for one key, the key itself is read, or else the first of these.
_OTHER_LABELS = {
    "symbol": "コード, 銘柄コード, 証券コード, ローカルコード, Local Code, Code, Securities Code, "
    "Security Code, Stock Code, Issue Code, Ticker, Ticker Symbol, Ticker Code, ティッカー",
    "name": "銘柄名, 銘柄名称, 銘柄略称, 会社名, 社名, 名称, 銘柄, Issue Name, Security Name, "
    "Stock Name, Company Name, Company, Name (English), English Name, Company Name English, CoName",
    "market": "市場",
    "tick_class": "規模区分, Size (New Index Series), ニューインデックス区分, Scale Category, "
    "ScaleCat, 規模コード, Size Code (New Index Series)",
    "lot": "売買単位, 単元株数, 単元株式数, 単元, Trading Unit, Lot Size, Board Lot, Round Lot",
    "reference_price": "基準値段, 基準価格, 基準値, Base Price, Ref Price, 終値, Close, "
    "Closing Price, Close Price, 前日終値, Previous Close, Prev Close, 現在値, 株価, "
    "Last Price, Price",
    "listed_shares": "上場株式数, 上場株数, Number of Listed Shares, 発行済株式数, 発行済み株式数, "
    "発行済株式総数, Shares Outstanding, Outstanding Shares, Issued Shares",
    "isin": "ISINコード, ISIN Code",
    "coupon_percent": "Coupon Rate, Coupon",
    "maturity": "Maturity Date",
    "face": "Face Value",
}
_MULTIPLES = {
    "": 1,
    "百": 100,
    "千": 10**3,
    "万": 10**4,
    "百万": 10**6,
    "億": 10**8,
    **dict.fromkeys(("thousand", "thousands", "000", "000s", "1000", "1000s", "k"), 10**3),
    **dict.fromkeys(("million", "millions", "mil", "mn", "m"), 10**6),
}
_MULTIPLE = "|".join(filter(None, _MULTIPLES))
_SHARES, _YEN = "株|口|shares?|shs|units?", "円|¥|yen|jpy"
_MEASURES = {
    **dict.fromkeys(("lot", "listed_shares"), _SHARES),
    **dict.fromkeys(("reference_price", "offer_price", "nav", "published_price", "face"), _YEN),
    "coupon_percent": "%",
}
_BRACKETED = re.compile(r"(.+?)\s*[(\[【<〔](.*)[)\]】>〕]", re.DOTALL)
_WITH_UNIT = re.compile(
    rf"(.+?)((?:in)?(?:{_MULTIPLE})(?:of)?(?:{_SHARES}|{_YEN})?|{_SHARES}|{_YEN})"
)
_A_DAY = re.compile(r"(\d{4}\D)?\d\d?[/月-]\d\d?\D{0,3}")
_ANOTHER_SCRIPT = re.compile("カナ|かな|ガナ|英|(?i:kana|english)")
_LONGEST_LABEL = 100


def _squeezed(label: str) -> str:
    return re.sub(r"[\s_.,:'’-]", "", plain(label).lower())


class Meaning(NamedTuple):
    key: str
    rank: int  # the lowest is read. The key itself is 0
    scale: int | None = 1  # None if its unit is unknown
    has_unit: bool = False


_MEANINGS = {_squeezed(key): Meaning(key, 0) for key in KEYS} | {
    _squeezed(label): Meaning(key, rank)
    for key, labels in _OTHER_LABELS.items()
    for rank, label in enumerate(labels.split(", "), 1)
}


@lru_cache(1024)
def meaning_of(label: str) -> Meaning | None:
    if len(label) > _LONGEST_LABEL:
        return None
    if meaning := _MEANINGS.get(_squeezed(label)):
        is_the_key_respelt = meaning.rank == 0 and keyword(label) != meaning.key
        return meaning._replace(rank=1) if is_the_key_respelt else meaning
    bracketed = _BRACKETED.fullmatch(plain(label))
    parts = bracketed or _WITH_UNIT.fullmatch(_squeezed(label))
    if parts is None or (meaning := _MEANINGS.get(_squeezed(parts[1]))) is None:
        return None
    if meaning.key in _MEASURES:
        scale = _scale(parts[2], _MEASURES[meaning.key])
        return Meaning(meaning.key, meaning.rank or 1, scale, has_unit=True)
    if bracketed and (
        meaning.key == "name" or re.search(r"\d ?(桁|digit)|(?i:tse)|東証", parts[2])
    ):
        distance = 2 if _ANOTHER_SCRIPT.search(parts[2]) else 1  # 銘柄名(漢字) before 銘柄名(カナ)
        return meaning._replace(rank=meaning.rank + distance * len(_MEANINGS))
    return None


def _scale(unit: str, measure: str) -> int | None:
    if _A_DAY.fullmatch(unit):
        return 1
    form = rf"(?:単位|unit|in)?(?:{measure})?({_MULTIPLE})?(?:of)?(?:{measure})?"
    found = re.fullmatch(form, _squeezed(unit))
    return _MULTIPLES[found[1] or ""] if found else None


def misspelt_key(label: str) -> str | None:
    """The key that it is one slip away from, or two if the key is long."""
    word = _squeezed(label[:_LONGEST_LABEL])
    if word.isascii() and word.isalpha():
        return next((key for key in KEYS if _is_slip(word, _squeezed(key))), None)
    return None


def _is_slip(word: str, key: str) -> bool:
    slips = 2 if len(key) >= 10 and word[0] == key[0] else 1
    if abs(len(word) - len(key)) > slips:
        return False
    if len(key) <= 4 and len(word) <= len(key):  # `low` and `fact` are words of their own
        return sorted(word) == sorted(key) or (len(word) == 3 and word == key[:3])
    shared = sum(block.size for block in SequenceMatcher(None, word, key).get_matching_blocks())
    return max(len(word), len(key)) - shared <= slips


def key_of(label: str) -> str | None:
    return meaning.key if (meaning := meaning_of(label)) else misspelt_key(label)
