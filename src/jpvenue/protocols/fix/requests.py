"""Turns a client's D, F, G and H into commands."""

import re
from functools import lru_cache
from typing import Literal, TypeVar

from jpvenue.core.commands import CancelOrder, Command, EnterOrder, ReplaceOrder, ReportStatus
from jpvenue.core.orders import Amendment, Capacity, Route, Side, Terms
from jpvenue.core.problems import Code, Problem
from jpvenue.core.units import YEN, Price
from jpvenue.protocols.fix import codes, routing
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.text import printable

_Word = TypeVar("_Word")

REQUEST_TYPES = frozenset("DFGH")
_LONGEST_ID = 32
_DECIMAL = re.compile(r"0*([0-9]{0,12})(?:\.([0-9]*?)0*)?")
_SIDES = codes.inverse(codes.SIDE)
_ORDER_TYPES = codes.inverse(codes.ORDER_TYPE)
_TIMES_IN_FORCE = codes.inverse(codes.TIME_IN_FORCE)
_CAPACITIES = codes.inverse(codes.CAPACITY)
_MARGINS = codes.inverse(codes.MARGIN)
_MARGIN_KINDS = codes.inverse(codes.MARGIN_KIND)
_SPEEDS = codes.inverse(codes.SPEED)
# Each would change what the order means, so none may be ignored.
_UNSUPPORTED_TAGS = {
    "99": "StopPx",
    "111": "MaxFloor",
    "126": "ExpireTime",
    "152": "CashOrderQty",
    "168": "EffectiveTime",
    "210": "MaxShow",
    "211": "PegDifference",
    "388": "DiscretionInst",
    "389": "DiscretionOffset",
    "432": "ExpireDate",
}


class Unanswerable(Exception):
    """A field that any report would have to echo is missing or invalid: the reply is 35=3."""

    def __init__(self, tag: str, value: str | None) -> None:
        self.tag = tag
        self.reason: Literal["missing", "out_of_range"] = "out_of_range" if value else "missing"
        self.text = f"BAD_FIELD: tag {tag} " + (
            f"cannot be {printable(value[:40])}" if value else "is required"
        )


def is_resent(fields: Fields) -> bool:
    return fields.get("43") == "Y" or fields.get("97") == "Y"


def to_command(
    fields: Fields, session: str, capacity: Capacity, route: Route, fault: Problem | None
) -> Command:
    """What else is wrong becomes the command's `fault`, which the engine rejects in its turn."""
    request, resent = _Request(fields, fault), is_resent(fields)
    client_id = request.identifier("11")
    if route:
        request.check_routing()
    match fields["35"]:
        case "D":
            terms = request.terms(capacity, route)
            return EnterOrder(session, client_id, terms, resent, request.fault)
        case "G":
            previous_id, amendment = request.identifier("41"), request.amendment()
            return ReplaceOrder(session, client_id, previous_id, amendment, resent, request.fault)
        case "F":
            previous_id, symbol = request.identifier("41"), request.echoed("55")
            side = request.side() if "54" in fields else None
            return CancelOrder(session, client_id, previous_id, symbol, side, resent, request.fault)
        case _:
            side = request.side() if "54" in fields else "buy"
            return ReportStatus(session, client_id, request.echoed("55") or "NONE", side)


@lru_cache(maxsize=4096)
def _decimal(text: str) -> tuple[int, str] | None:
    """The whole part, and the decimals without trailing zeros."""
    found = _DECIMAL.fullmatch(text) if len(text) < 40 and text.strip(".") else None
    return (int(found[1] or 0), found[2] or "") if found else None


class _Request:
    """Reads fields, and keeps the first fault."""

    __slots__ = ("_fields", "fault")

    def __init__(self, fields: Fields, fault: Problem | None) -> None:
        self._fields = fields
        self.fault = fault

    def terms(self, capacity: Capacity, route: Route) -> Terms:
        fields, choice = self._fields, self._choice
        symbol, side = self._required("55"), self.side()
        order_type = choice("40", _ORDER_TYPES)
        if "40" not in fields:
            self._object("BAD_FIELD", "tag 40 is required")
        instructions = self._instructions() or ()
        margin = choice("544", _MARGINS) or "cash"
        return Terms(
            symbol=symbol,
            side=side,
            quantity=self._quantity("38"),
            price=self._price(order_type in ("market", "market_on_close")),
            time_in_force=choice("59", _TIMES_IN_FORCE) or "day",
            capacity=choice("47", _CAPACITIES) or capacity,
            account=self.echoed("1") or "",
            post_only="6" in instructions,
            minimum=self._quantity("110") if "110" in fields else 0,
            speed=choice("8060", _SPEEDS) or "none",
            margin=margin,
            margin_kind=None if margin == "cash" else choice("8214", _MARGIN_KINDS),
            order_type=order_type or "limit",
            raised_cap="x" in instructions,
            customer=self.echoed("109") or "",
            isin=self._isin() or "",
            route=route,
        )

    def amendment(self) -> Amendment:
        fields, choice = self._fields, self._choice
        order_type, instructions = choice("40", _ORDER_TYPES), self._instructions()
        if order_type is None and "44" not in fields:
            self._object("BAD_FIELD", "tag 40 or 44 is required")
        margin = choice("544", _MARGINS)
        return Amendment(
            quantity=self._quantity("38"),
            price=self._price(order_type in ("market", "market_on_close")),
            symbol=self.echoed("55"),
            side=self.side() if "54" in fields else None,
            time_in_force=choice("59", _TIMES_IN_FORCE),
            capacity=choice("47", _CAPACITIES),
            account=self.echoed("1"),
            post_only=None if instructions is None else "6" in instructions,
            minimum=self._quantity("110") if "110" in fields else None,
            speed=choice("8060", _SPEEDS),
            margin=margin,
            margin_kind=None if margin == "cash" else choice("8214", _MARGIN_KINDS),
            order_type=order_type or "limit",
            raised_cap=None if instructions is None else "x" in instructions,
            customer=self.echoed("109"),
            isin=self._isin(),
        )

    def identifier(self, tag: str) -> str:
        value = self._required(tag)
        if len(value) > _LONGEST_ID:
            self._object("BAD_FIELD", f"tag {tag} is over {_LONGEST_ID} characters")
        return value

    def echoed(self, tag: str) -> str | None:
        value = self._fields.get(tag)
        if not value or (value.isascii() and value.isprintable()):
            return value or None
        self._object("BAD_FIELD", f"tag {tag} must be printable ASCII")
        return printable(value)

    def check_routing(self) -> None:
        for tag in sorted(routing.TAGS):
            self.echoed(tag)

    def side(self) -> Side:
        value = self._fields.get("54")
        if value not in _SIDES:
            raise Unanswerable("54", value)
        return _SIDES[value]

    def _object(self, code: Code, text: str) -> None:
        self.fault = self.fault or Problem(code, printable(text[:200]))

    def _required(self, tag: str) -> str:
        if (value := self.echoed(tag)) is None:
            raise Unanswerable(tag, None)
        return value

    def _choice(self, tag: str, words: dict[str, _Word]) -> _Word | None:
        if (value := self._fields.get(tag)) is None:
            return None
        if value not in words:
            self._object("UNSUPPORTED", f"{tag}={value} is not one of {', '.join(words)}")
        return words.get(value)

    def _instructions(self) -> list[str] | None:
        fields = self._fields
        if not fields.keys().isdisjoint(_UNSUPPORTED_TAGS):
            tag = next(tag for tag in _UNSUPPORTED_TAGS if tag in fields)
            self._object("UNSUPPORTED", f"tag {tag} ({_UNSUPPORTED_TAGS[tag]}) is not offered")
        if fields.get("63", "0") not in ("0", "3"):
            self._object("UNSUPPORTED", f"63={fields['63']}: settlement is always T+2")
        if "18" not in fields:
            return None
        instructions = fields["18"].split()
        if not {"6", "x"}.issuperset(instructions):
            self._object("UNSUPPORTED", f"18={fields['18']} may hold only 6 and x")
        return instructions

    def _isin(self) -> str | None:
        return self.echoed("48") if self._fields.get("22") == "4" else None

    def _quantity(self, tag: str) -> int:
        text = self._fields.get(tag, "")
        number = _decimal(text)
        if number is None or number[1]:
            self._object("BAD_QUANTITY", f"{tag}={text} is not a whole number of up to 12 digits")
            return 0
        return number[0]

    def _price(self, at_market: bool) -> Price | None:
        text = self._fields.get("44")
        number = _decimal(text) if text else None
        if at_market:
            if text and number != (0, ""):
                self._object("UNSUPPORTED", f"a market order cannot have the price {text}")
        elif number is None:
            wrong = f"44={text} is not a positive decimal" if text else "a limit order needs tag 44"
            self._object("BAD_PRICE", wrong)
        elif len(number[1]) > 2:
            self._object("OFF_TICK", f"{text} is finer than any tick")
        else:
            return number[0] * YEN + (int(number[1].ljust(2, "0")) if number[1] else 0)
        return None
