"""Instruments' names: beside each symbol in an answer, and as something to search by."""

import unicodedata
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from jpvenue.core.reference import Instrument

if TYPE_CHECKING:
    from jpvenue.core.engine import Engine

_AS_KATAKANA = {code: code + 0x60 for code in range(ord("ぁ"), ord("ゖ") + 1)}


@lru_cache(maxsize=1 << 15)
def folded(text: str) -> str:
    """Alike in either width, either case and either kana, so that ７２０３ and とよた are found."""
    return "".join(unicodedata.normalize("NFKC", text).casefold().translate(_AS_KATAKANA).split())


def is_called(instrument: Instrument, words: list[str]) -> bool:
    """The words are `folded`."""
    text = folded(f"{instrument.symbol}/{instrument.name or ''}")
    return all(map(text.__contains__, words))


def with_names(answer: Any, engine: "Engine") -> Any:
    """Each row that has a `symbol` gains a `name`, unless none of those beside it has one."""
    if isinstance(answer, list):
        _name_rows(answer, engine)
    elif isinstance(answer, dict):
        for rows in [[answer], *(each for each in answer.values() if isinstance(each, list))]:
            _name_rows(rows, engine)
    return answer


def _name_rows(rows: list[Any], engine: "Engine") -> None:
    if rows and isinstance(rows[0], dict) and "symbol" in rows[0]:
        names = [_name_of(row.get("symbol"), row.get("market"), engine) for row in rows]
        if any(names):
            for row, name in zip(rows, names, strict=True):
                row["name"] = name


def _name_of(symbol: Any, market: str | None, engine: "Engine") -> str | None:
    """A share on two markets may have been given its name on only one. A token is no share."""
    listings = (engine.markets[m].listings.get(symbol) for m in (market, *engine.markets) if m)
    specs = [listing.spec for listing in listings if listing]
    meant = {market == "start"} if market else {spec.market == "start" for spec in specs}
    return next((s.name for s in specs if s.name and meant == {s.market == "start"}), None)
