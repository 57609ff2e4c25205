"""A small order system on QuickFIX, which passes each of jpvenue's plans. Copy it and change it.

QuickFIX does the session layer: heartbeats, gaps, resends and reconnecting. This file keeps the
orders. On a drop-copy session it keeps those that the reports tell it of.
"""

import threading
import uuid
from dataclasses import dataclass, field

import quickfix as fix

SIDES = {"buy": "1", "sell": "2", "short": "5", "short_exempt": "6"}
TYPES = {"market": "1", "limit": "2", "market_on_close": "5", "limit_on_close": "B", "funari": "I"}
TIMES_IN_FORCE = {"day": "0", "on_open": "2", "ioc": "3", "fok": "4", "on_close": "7"}
ENDED = {"2", "4", "8", "C"}  # OrdStatus: filled, canceled, rejected, expired


@dataclass
class Order:
    terms: dict[int, object]  # the fields that the venue last accepted
    client_id: str  # the ClOrdID that the venue knows it by
    quantity: int
    fills: dict[str, int] = field(default_factory=dict)  # quantities, by ExecID
    matches: dict[str | None, str] = field(default_factory=dict)  # odx_strict has 880, and no 19
    busted: int = 0
    has_ended: bool = False

    @property
    def filled(self) -> int:
        return sum(self.fills.values())

    @property
    def open(self) -> int:
        """What was busted does not go back on the book."""
        return 0 if self.has_ended else self.quantity - self.filled - self.busted


class OrderSystem(fix.Application):
    def __init__(self, session: fix.SessionID) -> None:
        super().__init__()
        self._session = session
        self._orders: dict[str, Order] = {}  # by the user's name, every ClOrdID, and the OrderID
        self._exec_ids: set[str] = set()
        self._lock = threading.Lock()  # reports come on QuickFIX's thread

    # What its user does

    def enter(
        self,
        name: str,
        symbol: str,
        side: str,
        quantity: int,
        price: str | None,
        time_in_force: str = "day",
        type: str = "limit",
        post_only: bool = False,
        minimum: int | None = None,
    ) -> None:
        terms = {21: "1", 55: symbol, 54: SIDES[side], 38: quantity, 40: TYPES[type], 44: price}
        terms |= {59: TIMES_IN_FORCE[time_in_force], 18: "6" if post_only else None, 110: minimum}
        client_id = new_client_id()
        self._orders[name] = self._orders[client_id] = Order(terms, client_id, quantity)
        self._send("D", {11: client_id, **terms})

    def replace(self, name: str, quantity: int, price: str) -> None:
        """Tag 38 is the total for the whole chain, with what has filled."""
        order = self._orders[name]
        self._change("G", order, order.terms | {38: quantity, 44: price})

    def cancel(self, name: str) -> None:
        order = self._orders[name]
        self._change("F", order, {tag: order.terms[tag] for tag in (55, 54, 38)})

    def state(self, name: str) -> dict[str, int]:
        with self._lock:
            order = self._orders.get(name)
            return (
                {"filled": order.filled, "open": order.open} if order else {"filled": 0, "open": 0}
            )

    def _change(self, kind: str, order: Order, fields: dict[int, object]) -> None:
        if not order.has_ended:
            client_id = new_client_id()
            self._orders[client_id] = order
            self._send(kind, {11: client_id, 41: order.client_id, **fields})

    def _send(self, kind: str, fields: dict[int, object]) -> None:
        message = fix.Message()
        message.getHeader().setField(fix.MsgType(kind))
        message.setField(fix.TransactTime())
        for tag, value in fields.items():
            if value is not None:
                message.setField(tag, str(value))
        fix.Session.sendToTarget(message, self._session)

    # What the venue says

    def fromApp(self, message: fix.Message, session: fix.SessionID) -> None:
        """A rejected cancel or replace (35=9) changes nothing, since nothing was assumed."""
        report = dict(pair.split("=", 1) for pair in message.toString().split("\x01")[:-1])
        with self._lock:
            if report["35"] == "8" and report["17"] not in self._exec_ids:
                self._exec_ids.add(report["17"])
                self._book(self._order_of(report), report)

    def _order_of(self, report: dict[str, str]) -> Order:
        order_id = f"#{report['37']}"
        order = self._orders.get(report["11"]) or self._orders.get(order_id)
        if order is None:
            order = self._orders[report["11"]] = Order({}, report["11"], int(report["38"]))
        if report["37"] != "NONE":
            self._orders[order_id] = order
        return order

    def _book(self, order: Order, report: dict[str, str]) -> None:
        exec_type = {"1": "H", "3": "I"}.get(report.get("20"), report["150"])  # as from FIX 4.4
        if exec_type == "H":  # a bust: 19 names the fill
            order.busted += order.fills.pop(report.get("19") or order.matches[report["880"]], 0)
        elif exec_type in ("1", "2", "F"):
            order.fills[report["17"]] = int(report["32"])
            order.matches[report.get("880")] = report["17"]
        elif exec_type in ("5", "D"):  # replaced, or reduced by the venue
            order.client_id, order.quantity = report["11"], int(report["38"])
            order.terms |= {38: order.quantity, 44: report.get("44")}
        if report["39"] in ENDED:
            order.has_ended = True

    def _ignore(self, *arguments: object) -> None:
        pass

    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = _ignore


def new_client_id() -> str:
    """It must be new that day, even if this program was started again."""
    return uuid.uuid4().hex[:12]
