"""The four characters by which the binary protocols name an instrument."""

import string
from itertools import islice

from jpvenue.core.market import Market

GROUP = "DAY"
GROUP_FIELD = GROUP.encode().ljust(4)
_DIGITS = string.digits + string.ascii_uppercase


class BookIds:
    """A longer symbol gets `_` and its place in the listing order, which never changes."""

    def __init__(self, market: Market) -> None:
        self._listings = market.listings
        self.ids: dict[str, bytes] = {}
        self.symbols: dict[bytes, str] = {}
        self.refresh()

    def refresh(self) -> None:
        if len(self.ids) == len(self._listings):
            return
        for place, symbol in islice(enumerate(self._listings), len(self.ids), None):
            numbered = "_" + "".join(_DIGITS[place // 36**power % 36] for power in (2, 1, 0))
            self.ids[symbol] = book = (symbol if len(symbol) <= 4 else numbered).encode().ljust(4)
            self.symbols[book] = symbol
