"""Acts on the demo's venue, and prints what each action brought back."""

import time
from collections.abc import Mapping
from typing import Any

from rich.console import Console
from rich.text import Text

from jpvenue.core.orders import Side
from jpvenue.demo.initiators import Initiators
from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.testing import Venue

_OUTCOMES = {
    "0": ("accepted", "cyan"),
    "1": ("part filled", "green"),
    "2": ("filled", "green"),
    "4": ("canceled", "yellow"),
    "5": ("replaced", "cyan"),
    "8": ("rejected", "red"),
    "C": ("expired", "yellow"),
}


class Stage:
    def __init__(self, venue: Venue, initiators: Initiators) -> None:
        self.venue = venue
        self.last_match = ""
        self._initiators = initiators
        self._console = Console(highlight=False, soft_wrap=True)
        self._orders: dict[str, dict[int, object]] = {}
        initiators.collect()

    def heading(self, text: str) -> None:
        self._console.print(Text(f"\n{text}", "bold underline"))

    def say(self, text: str) -> None:
        self._console.print(Text(f"\n{text}", "bold"))

    def line(self, who: str, outcome: str, style: str, detail: str) -> None:
        self._console.print(Text.assemble(f"  {who:8} ", (f"{outcome:12}", style), detail))

    def order(
        self,
        session: str,
        name: str,
        side: Side,
        quantity: int,
        symbol: str,
        price: str | None,
        remark: str = "",
        tags: Mapping[int, object] | None = None,
    ) -> None:
        self.say(f"{session} {side}s {quantity} {symbol} at {price or 'market'}{remark}")
        priced: dict[int, object] = {40: 2, 44: price} if price else {40: 1}
        self._orders[name] = {21: 1, 55: symbol, 54: codes.SIDE[side], 38: quantity} | priced
        self._request(session, "D", {11: name, **self._orders[name], **(tags or {})})

    def ouch_order(self, session: str, side: Side, quantity: int, symbol: str, price: str) -> None:
        """An order that trades in full, with what the public feed makes of it."""
        self.say(f"{session} {side}s {quantity} {symbol} at {price} over OUCH")
        with self.venue.ouch(session) as client, self.venue.itch("FEED1") as feed:
            feed.drain()
            client.receive()  # the start of the day
            client.order(symbol, side, quantity, price)
            self.line(session, "accepted", "cyan", f"token {client.last_token}")
            self.line(session, "filled", "green", repr(client.receive()))
            for message in feed.drain():
                self.line("ITCH", "published", "magenta", repr(message))
        self.show_replies()

    def replace(self, session: str, old: str, new: str, price: str) -> None:
        self.say(f"{session} moves {old} to {price}")
        self._orders[new] = self._orders[old] | {44: price}
        self._request(session, "G", {11: new, 41: old, **self._orders[new]})

    def cancel(self, session: str, old: str, new: str) -> None:
        self.say(f"{session} cancels {old}")
        order = self._orders[old]
        self._request(session, "F", {11: new, 41: old, 55: order[55], 54: order[54]})

    def operate(self, story: str, verb: str, **arguments: Any) -> None:
        self.say(f"{story}:  jpvenue ctl {verb} {' '.join(map(str, arguments.values()))}")
        self.venue.ctl(verb, **arguments)
        self.show_replies()

    def show_replies(self, first: str | None = None) -> None:
        for session, message in self._initiators.collect(first):
            if message["35"] == "8":
                self._show_report(session, message)
            elif message["35"] == "9":
                self.line(session, "rejected", "red", f"{message['11']}  {message['58']}")

    def _request(self, session: str, kind: str, body: dict[int, object]) -> None:
        self._initiators.send(session, kind, body | {60: timestamp(time.time_ns())})
        self.show_replies(session)

    def _show_report(self, session: str, report: dict[str, str]) -> None:
        outcome, style = ("busted", "red") if report["20"] == "1" else _OUTCOMES[report["150"]]
        detail = f"{report['11']:3} exec {report['17']:3} open {report['151']:4}"
        if "32" in report:
            self.last_match = report["880"]
            detail += f" {report['32']} at {report['31']}, match {report['880']}"
        if "375" in report:
            detail += f", with {report['375']}"
        if "797" in report:
            self.line(session, outcome, "dim", f"{detail} (drop copy)")
        else:
            self.line(session, outcome, style, f"{detail} {report.get('58', '')}".rstrip())
