"""Turns a client's requests about its orders into commands."""

import re
from functools import lru_cache

from jpvenue.core import commands
from jpvenue.core.orders import Amendment, Capacity, Party, Route, Terms
from jpvenue.core.problems import Problem
from jpvenue.core.units import YEN, Price
from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.codec import SOH, Fields
from jpvenue.protocols.fix.parsing import FieldReader, Unanswerable, bad_value
from jpvenue.protocols.fix.parties import parties_of
from jpvenue.protocols.fix.sanitize import Message
from jpvenue.protocols.fix.versions import Version
from jpvenue.protocols.text import printable

_DECIMAL = re.compile(r"0*([0-9]{0,12})(?:\.([0-9]*?)0*)?")
_ORDER_TYPES = codes.inverse(codes.ORDER_TYPE)
_TIMES_IN_FORCE = codes.inverse(codes.TIME_IN_FORCE)
_CAPACITIES = codes.inverse(codes.CAPACITY)
_MARGINS = codes.inverse(codes.MARGIN)
_MARGIN_KINDS = codes.inverse(codes.MARGIN_KIND)
_SPEEDS = codes.inverse(codes.SPEED)
# In tags 530 and 585 alike.
_ONE_SYMBOL, _EVERY_ORDER = "1", "7"


def is_resent(fields: Fields) -> bool:
    return fields.get("43") == "Y" or fields.get("97") == "Y"


def check_application(named: str, version: Version) -> None:
    """Under FIXT, any message may name a version of its own."""
    if version.application_id not in (None, named):
        text = f"ApplVerID (1128) must be {version.application_id}, for FIX {version.name}"
        raise Unanswerable("1128", "bad_version", text)


def to_command(
    message: Message,
    version: Version,
    session: str,
    capacity: Capacity,
    route: Route,
    fault: Problem | None,
) -> commands.Command:
    """What else is wrong becomes the command's `fault`, which the engine rejects in its turn."""
    request, resent = _Request(message, version, fault), is_resent(message.fields)
    name = request.identifier("584" if message.kind == "AF" else "11")
    if route:
        request.check_routing()
    match message.kind:
        case "D":
            terms = request.terms(capacity, route)
            return commands.EnterOrder(session, name, terms, resent, request.fault)
        case "G":
            previous_id, new = request.identifier("41"), request.amendment()
            return commands.ReplaceOrder(session, name, previous_id, new, resent, request.fault)
        case "F":
            named = request.identifier("41"), request.echoed("55"), request.side_if_given()
            return commands.CancelOrder(session, name, *named, resent, request.fault)
        case "q":
            if (scope := message.fields.get("530", "")) not in version.mass_cancel_scopes:
                raise bad_value("530", scope)
            which = request.symbol_in_scope("530"), request.side_if_given()
            return commands.MassCancel(session, name, *which, request.fault, scope, resent)
        case "AF":
            which = request.symbol_in_scope("585"), request.side_if_given()
            return commands.MassStatus(session, name, *which, request.fault, route)
        case _:
            order = request.echoed("55") or "NONE", request.side_if_given() or "buy"
            return commands.ReportStatus(session, name, *order, request.echoed("790"))


@lru_cache(maxsize=4096)
def _decimal(text: str) -> tuple[int, str] | None:
    """The whole part, and the decimals without trailing zeros."""
    found = _DECIMAL.fullmatch(text) if len(text) < 40 and text.strip(".") else None
    return (int(found[1] or 0), found[2] or "") if found else None


class _Request(FieldReader):
    __slots__ = ("_parties", "_version")

    def __init__(self, message: Message, version: Version, fault: Problem | None) -> None:
        super().__init__(message.fields, fault)
        self._version = version
        self._parties: tuple[Party, ...] | None = None
        if version.has_parties:
            self._parties = parties_of(message)
            if self._parties and printable(text := message.parties.replace(SOH, "")) != text:
                self.note_fault("BAD_FIELD", "the group 453 must be printable ASCII")

    def terms(self, capacity: Capacity, route: Route) -> Terms:
        fields, choice = self.fields, self.choice
        symbol, side = self.required("55"), self.side()
        order_type = choice("40", _ORDER_TYPES)
        if "40" not in fields:
            self.note_fault("BAD_FIELD", "tag 40 is required")
        instructions = self._instructions() or ()
        margin = choice("544", _MARGINS) or "cash"
        return Terms(  # some by position: with more keywords, CPython would build a dict of them
            symbol,
            side,
            self._quantity("38"),
            self._price(order_type in ("market", "market_on_close")),
            choice("59", _TIMES_IN_FORCE) or "day",
            self._capacity() or capacity,
            self.echoed("1") or "",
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
            parties=self._parties,
        )

    def amendment(self) -> Amendment:
        fields, choice = self.fields, self.choice
        order_type, instructions = choice("40", _ORDER_TYPES), self._instructions()
        if order_type is None and "44" not in fields:
            self.note_fault("BAD_FIELD", "tag 40 or 44 is required")
        margin = choice("544", _MARGINS)
        return Amendment(
            self._quantity("38"),
            self._price(order_type in ("market", "market_on_close")),
            self.echoed("55"),
            self.side_if_given(),
            time_in_force=choice("59", _TIMES_IN_FORCE),
            capacity=self._capacity(),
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
            parties=self._parties,
        )

    def symbol_in_scope(self, tag: str) -> str | None:
        scope = self.required(tag)
        if scope not in (_ONE_SYMBOL, _EVERY_ORDER):
            self.note_fault(
                "UNSUPPORTED", f"{tag}={scope}; use 1 for one symbol, or 7 for all orders"
            )
        return self.required("55") if scope == _ONE_SYMBOL else None

    def _capacity(self) -> Capacity | None:
        tag = self._version.capacity_tag
        if tag not in self.fields and "47" in self.fields:
            self.note_fault("UNSUPPORTED", f"FIX {self._version.name} has no tag 47; send {tag}")
        return self.choice(tag, _CAPACITIES)

    def _instructions(self) -> list[str] | None:
        fields, unsupported = self.fields, self._version.unsupported_tags
        if not fields.keys().isdisjoint(unsupported):
            tag = next(tag for tag in unsupported if tag in fields)
            self.note_fault("UNSUPPORTED", f"tag {tag} ({unsupported[tag]}) is not offered")
        if fields.get("63", "0") not in ("0", "3"):
            self.note_fault("UNSUPPORTED", f"63={fields['63']}: settlement is always T+2")
        if "18" not in fields:
            return None
        instructions = fields["18"].split()
        if not {"6", "x"}.issuperset(instructions):
            self.note_fault("UNSUPPORTED", f"18={fields['18']} may hold only 6 and x")
        return instructions

    def _isin(self) -> str | None:
        return self.echoed("48") if self.fields.get("22") == "4" else None

    def _quantity(self, tag: str) -> int:
        text = self.fields.get(tag, "")
        number = _decimal(text)
        if number is None or number[1]:
            self.note_fault(
                "BAD_QUANTITY", f"{tag}={text} is not a whole number of up to 12 digits"
            )
            return 0
        return number[0]

    def _price(self, at_market: bool) -> Price | None:
        text = self.fields.get("44")
        number = _decimal(text) if text else None
        if at_market:
            if text and number != (0, ""):
                self.note_fault("UNSUPPORTED", f"a market order cannot have the price {text}")
        elif number is None:
            wrong = f"44={text} is not a positive decimal" if text else "a limit order needs tag 44"
            self.note_fault("BAD_PRICE", wrong)
        elif len(number[1]) > 2:
            self.note_fault("OFF_TICK", f"{text} is finer than any tick")
        else:
            return number[0] * YEN + (int(number[1].ljust(2, "0")) if number[1] else 0)
        return None
