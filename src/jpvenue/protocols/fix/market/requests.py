"""Reads a client's questions about the market: V, x, c, e and g."""

from typing import Literal, NamedTuple

from jpvenue.core.listing import Listing
from jpvenue.core.market import Market
from jpvenue.core.problems import Rejection
from jpvenue.protocols.fix import codec, codes
from jpvenue.protocols.fix.market import reports
from jpvenue.protocols.fix.market.depth import Wanted
from jpvenue.protocols.fix.market.layouts import ENTRY_TYPES
from jpvenue.protocols.fix.market.reports import EntryKind, Reason
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.parsing import Unanswerable, bad_value, entries
from jpvenue.protocols.fix.sanitize import Message, whole_number

Mode = Literal["once", "subscribe", "unsubscribe"]

# For each type of request, the tag of its id and the report that turns it down.
TYPES: dict[str, tuple[str, type[reports.Declined]]] = {
    "V": ("262", reports.MarketDataDeclined),
    "x": ("320", reports.ListDeclined),
    "c": ("320", reports.DefinitionDeclined),
    "e": ("324", reports.SecurityStatusDeclined),
    "g": ("335", reports.SessionStatusDeclined),
}
_MODES: dict[str, Mode] = {"0": "once", "1": "subscribe", "2": "unsubscribe"}
_ENTRY_KINDS = codes.inverse(ENTRY_TYPES)
_AUCTION_KINDS: dict[str, EntryKind] = {"4": "indicative", "Q": "indicative"}
# The tag that says what is asked for; its values for one symbol; and those for all.
_SELECTIONS = {
    "x": ("559", ["0"], ["4", "3", "5"]),
    "c": ("321", ["0", "1", "4"], ["3", "7", "8", "9"]),
}
_DAY_SESSION = "1"  # in tag 336, from 5.0
_CODES: dict[Reason, str] = {
    "unknown_symbol": "UNKNOWN_SYMBOL",
    "unknown_market": "UNKNOWN_MARKET",
    "unknown_id": "UNKNOWN_ID",
    "duplicate_id": "DUPLICATE_ID",
    "too_many": "SUBSCRIPTION_LIMIT",
}


class Decline(Exception):
    def __init__(self, reason: Reason, text: str, symbol: str = "", code: str = "") -> None:
        self.reason, self.symbol = reason, symbol
        self.text = f"{code or _CODES.get(reason, 'UNSUPPORTED')}: {text}"


class MarketDataRequest(NamedTuple):
    listings: list[Listing]
    wanted: Wanted
    is_incremental: bool


class Inquiry:
    """Its methods raise Decline, or Unanswerable for what only a 35=3 can tell."""

    def __init__(self, message: Message, market: Market) -> None:
        self.kind, self.market = message.kind, market
        self._message, self._fields = message, message.fields
        self.id = self._required(tag := TYPES[self.kind][0])
        if quotable(self.id) != self.id:
            raise Unanswerable(
                tag, "bad_format", f"tag {tag} is up to 200 printable ASCII characters"
            )

    def declined(self, why: Decline) -> reports.Declined:
        symbol = why.symbol or quotable(self._fields.get("55") or "[N/A]")
        about = self._message.number, self.id, self.market.name, symbol
        return TYPES[self.kind][1](*about, why.reason, why.text)

    def mode(self) -> Mode:
        given = self._required("263")
        if given not in _MODES:
            raise Decline("request_type", f"263={quotable(given)} is not one of 0, 1, 2")
        return _MODES[given]

    def market_data(self) -> MarketDataRequest:
        pairs, fields = codec.pairs(self._message.data.decode("latin-1")), self._fields
        types, symbols = (_leaders(pairs, *tags) for tags in (("267", "269"), ("146", "55")))
        if (depth := whole_number(self._required("264"))) is None:
            raise Decline("depth", f"264={quotable(fields['264'])} is not 0, or a number of levels")
        if fields.get("265", "1") not in ("0", "1"):
            raise Decline("update_type", f"265={quotable(fields['265'])} is not one of 0, 1")
        if fields.get("266", "Y") != "Y":
            raise Decline("by_order", f"266={quotable(fields['266'])}: the book is by price level")
        wanted = Wanted(self._entry_kinds(types), depth)
        listings = [self._listing(symbol) for symbol in dict.fromkeys(symbols)]
        return MarketDataRequest(listings, wanted, fields.get("265") != "0")

    def _entry_kinds(self, types: list[str]) -> frozenset[EntryKind]:
        has_auctions = self.market.rules.holds_auctions
        offered = _ENTRY_KINDS | (_AUCTION_KINDS if has_auctions else {})
        for each in types:
            if each not in offered:
                raise Decline(
                    "entry_type", f"269={quotable(each)} is not one of {', '.join(offered)}"
                )
        kinds = frozenset(offered[each] for each in types)
        return kinds | {"indicative"} if has_auctions and kinds & {"bid", "offer"} else kinds

    def selection(self) -> tuple[list[Listing], bool]:
        """For x and c. True if it asks for all."""
        tag, one, every = _SELECTIONS[self.kind]
        if (given := self._required(tag)) not in one + every:
            text = f"{tag}={quotable(given)}; use {one[0]} for a symbol, or {every[0]} for all"
            raise Decline("request_type", text)
        if self._fields.get("263", "0") != "0":
            raise Decline("request_type", "263 must be 0; to hear of changes, subscribe with 35=e")
        if given in one:
            return [self.listing()], False
        self.check_market()
        return list(self.market.listings.values()), True

    def listing(self) -> Listing:
        return self._listing(self._required("55"))

    def check_market(self) -> None:
        name = self.market.name
        for tag in ("336", "1300"):
            if (given := self._fields.get(tag, name)) not in (name, _DAY_SESSION):
                raise Decline("unknown_market", f"this session is on {name}, not {quotable(given)}")

    def _listing(self, symbol: str) -> Listing:
        try:
            return self.market.listing(shown := quotable(symbol))
        except Rejection as rejection:
            raise Decline("unknown_symbol", rejection.problem.text, shown) from None

    def _required(self, tag: str) -> str:
        if not (value := self._fields.get(tag)):
            raise bad_value(tag, None)
        return value


def _leaders(pairs: list[tuple[str, str]], count_tag: str, first_tag: str) -> list[str]:
    """The first value of each entry, in a group that must have one."""
    values = [entry[0][1] for entry in entries(pairs, count_tag, first_tag)]
    if not values or "" in values:
        raise bad_value(first_tag if values else count_tag, None)
    return values
