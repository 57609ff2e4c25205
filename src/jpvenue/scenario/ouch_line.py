"""A scenario's own OUCH client. It tells the replies in the words that FIX's have."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from jpvenue.core.units import YEN, price_text
from jpvenue.errors import UsageError
from jpvenue.inputs import scalars
from jpvenue.logs.fields import ouch_fields
from jpvenue.ops import client
from jpvenue.protocols.binary import MAX_U32
from jpvenue.protocols.ouch import codes
from jpvenue.scenario.borrow import borrow_account
from jpvenue.scenario.compare import Facts
from jpvenue.scenario.steps import NewOrder, Replace
from jpvenue.testing import ouch

_TENTHS = YEN // codes.TENTH


@dataclass
class _Order:
    """As it was last accepted."""

    alias: str
    token: int
    quantity: int
    price: int
    display: str
    filled: int = 0
    open: int = 0


class OuchLine:
    def __init__(self, data: Path, session: str, password: str | None) -> None:
        self._data, self._session, self._password = data, session, password
        self._client = borrow_account(data, session, password)
        self._orders: dict[str, _Order] = {}
        self._by_token: dict[int, _Order] = {}

    def enter(self, order: NewOrder) -> None:
        immediate = order.time_in_force in ("ioc", "fok")
        if order.tags or order.type not in (None, "limit") or order.price is None:
            raise UsageError("an OUCH order is a limit order, and has no tags")
        if order.time_in_force not in (None, "day") and not immediate:
            raise UsageError(f"OUCH has no {order.time_in_force} order")
        quantity, price = _whole(order.quantity, 1), _whole(order.price, _TENTHS)
        if not (order.symbol.isascii() and len(order.symbol) <= 4):
            raise UsageError(f"an OUCH book has up to four characters, not {order.symbol}")
        entered = _Order(order.id, self._next_token(), quantity, price, "P" * order.post_only)
        self._orders[order.id] = self._by_token[entered.token] = entered
        message = ouch.Enter(
            entered.token,
            side=codes.SIDE_CODES[order.side].decode(),
            quantity=quantity,
            book=order.symbol,
            price=price,
            time_in_force=ouch.IMMEDIATE if immediate else ouch.DAY,
            display=entered.display,
            capacity="P" if order.capacity == "principal" else "A",
            minimum=quantity if order.time_in_force == "fok" else 0,
        )
        self._client.send(message)

    def replace(self, replace: Replace) -> None:
        if replace.tags:
            raise UsageError("an OUCH replace has no tags")
        order, token = self._orders[replace.id], self._next_token()
        quantity = _whole(replace.quantity, 1) if replace.quantity else order.quantity
        price = _whole(replace.price, _TENTHS) if replace.price else order.price
        self._by_token[token] = order
        self._client.send(ouch.Replace(order.token, token, quantity, price, display=order.display))

    def cancel(self, alias: str) -> None:
        self._client.send(ouch.Cancel(self._orders[alias].token))

    def replies(self) -> list[Facts]:
        """OUCH has no TestRequest, so the venue is asked how much it has sent."""
        replies = []
        row = client.call(self._data, "session", {"session": self._session})
        has_ended = row["state"] != "connected"
        with suppress(ConnectionError):
            while has_ended or self._client.sequence < row["next_out"]:
                replies += self._told(self._client.receive())
        if has_ended:  # as when the day rolls
            self._client.close()
            self._client = borrow_account(self._data, self._session, self._password)
            self._by_token.clear()
        return replies

    def close(self) -> None:
        self._client.close()

    def _next_token(self) -> int:
        return self._client.last_token + 1

    def _told(self, message: ouch.Message) -> list[Facts]:
        if (order := self._by_token.get(getattr(message, "token", -1))) is None:
            return []
        reports = self._follow(order, message)
        details = {
            "id": order.alias,
            "quantity": order.quantity,
            "price": price_text(order.price * codes.TENTH),
            "filled": order.filled,
            "open": order.open,
        }
        if isinstance(message, ouch.Executed):
            details["quantity"], details["match_id"] = message.quantity, message.match_number
            details["price"] = price_text(message.price * codes.TENTH)
        if isinstance(message, ouch.Accepted):
            details["order_id"] = message.order_number
        for field in ouch_fields(message):
            if field.name == "reason":
                details["reason"] = " or ".join(filter(None, (field.value, field.meaning)))
        return [{k: str(v) for k, v in details.items()} | {"report": each} for each in reports]

    def _follow(self, order: _Order, message: ouch.Message) -> list[str]:
        """An order that is dead on arrival has one message here, and two on FIX."""
        match message:
            case ouch.Accepted():
                order.open = order.quantity if message.state == "L" else 0
                return ["accepted"] if order.open else ["accepted", "canceled"]
            case ouch.Replaced():
                order.token, order.price = message.token, message.price
                order.open, order.quantity = message.quantity, order.filled + message.quantity
                return ["replaced"]
            case ouch.Executed():
                order.filled += message.quantity
                order.open -= message.quantity
                return ["partly_filled" if order.open else "filled"]
            case ouch.SelfTradeCanceled():
                order.open -= message.quantity
                order.quantity -= message.quantity if order.open else 0
                return ["reduced" if order.open else "canceled"]
            case ouch.Canceled():
                order.open = 0
                has_expired = message.reason.encode() == codes.CANCEL_REASONS["expired"]
                return ["expired" if has_expired else "canceled"]
        return ["rejected"]


def _whole(text: str, units: int) -> int:
    """In so many parts of one."""
    with suppress(ValueError):
        value = scalars.decimal(text) * units
        if value == int(value) and 0 <= value <= MAX_U32:
            return int(value)
    raise UsageError(f"OUCH cannot carry the number {text}")
