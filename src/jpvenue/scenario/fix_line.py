"""A scenario's own FIX client."""

import secrets
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.versions import VERSIONS
from jpvenue.scenario.borrow import borrow_session
from jpvenue.scenario.compare import Facts, facts_of
from jpvenue.scenario.steps import NewOrder, Replace
from jpvenue.testing import FixMessage

Tags = dict[int, Any]


class FixLine:
    def __init__(self, data: Path, session: str, password: str | None, ids: dict[str, str]) -> None:
        """`ids` has the scenario's id for each OrderID, by which a drop copy knows its reports."""
        self._borrowed = (data, session, password)
        self._client = borrow_session(*self._borrowed)
        self._ids = ids
        self._prefix = secrets.token_hex(3)  # so that it can run twice in one day
        self._accepted: dict[str, Tags] = {}  # each order's latest fields
        self._sent: dict[str, tuple[str, Tags]] = {}  # by ClOrdID: the order's id, and the fields
        self._latest = ""

    def enter(self, order: NewOrder) -> None:
        order_type = order.type or ("market" if order.price is None else "limit")
        capacity_tag = int(VERSIONS[self._client.fix_version].capacity_tag)
        tags = {
            11: self._client_id(order.id),
            55: order.symbol,
            54: codes.SIDE[order.side],
            38: order.quantity,
            40: codes.ORDER_TYPE[order_type],
            44: order.price,
            59: order.time_in_force and codes.TIME_IN_FORCE[order.time_in_force],
            capacity_tag: order.capacity and codes.CAPACITY[order.capacity],
            18: "6" if order.post_only else None,
        }
        self.send(order.id, "D", tags | order.tags)

    def replace(self, replace: Replace) -> None:
        changes = {38: replace.quantity, 44: replace.price, **replace.tags}
        self._change(replace.id, "G", {k: v for k, v in changes.items() if v is not None})

    def cancel(self, alias: str) -> None:
        self._change(alias, "F", {})

    def send(self, alias: str, kind: str, tags: Tags) -> None:
        self._accepted.setdefault(alias, tags)
        self._sent[tags.get(11, "")], self._latest = (alias, tags), alias
        self._client.send(kind, tags)

    def replies(self) -> list[Facts]:
        """Only those about the scenario's own orders."""
        replies = []
        for message in self._drain():
            alias, tags = self._sent.get(message.get(11, "?"), ("", {}))
            if message.type in ("3", "j"):
                alias = self._latest
            elif message.is_status:  # it names the order's present ClOrdID
                alias = alias or self._latest
            if alias := alias or self._ids.get(message.get(37, ""), ""):
                replies.append(facts_of(message, alias))
            if tags and message.get(150) == "5":
                self._accepted[alias] = tags
        return replies

    def close(self) -> None:
        with suppress(OSError):
            self._client.logout()
        self._client.close()

    def _change(self, alias: str, kind: str, changes: Tags) -> None:
        accepted = self._accepted[alias]
        names = {11: self._client_id(alias, f".{len(self._sent)}"), 41: accepted.get(11)}
        self.send(alias, kind, accepted | names | changes)

    def _client_id(self, alias: str, suffix: str = "") -> str:
        """A long id is shortened, so that the whole fits a ClOrdID."""
        short = alias if len(alias) <= 16 else f"{alias[:8]}{zlib.crc32(alias.encode()):08x}"
        return f"{self._prefix}-{short}{suffix}"

    def _drain(self) -> list[FixMessage]:
        messages = []
        try:
            return self._client.drain()
        except ConnectionError:  # as when the day rolls
            with suppress(ConnectionError):
                while True:
                    messages.append(self._client.receive())
        self._client.close()
        self._client = borrow_session(*self._borrowed)
        return messages + self._client.drain()
