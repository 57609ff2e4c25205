"""Plays a scenario against a venue."""

import secrets
import time
from collections import defaultdict
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jpvenue.config.load import config_from
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.nodes import located
from jpvenue.ops import client
from jpvenue.protocols.fix import codes
from jpvenue.scenario.borrow import borrow_session
from jpvenue.scenario.compare import Facts, facts_of, flattened, side_by_side
from jpvenue.scenario.script import NewOrder, Script, Step, given
from jpvenue.testing import FixClient, FixMessage, Venue


@dataclass(frozen=True)
class Result:
    name: str
    path: Path
    seconds: float
    failure: list[str]  # lines; none if it passed


@dataclass
class _Order:
    session: str
    tags: dict[int, Any]  # as last accepted


def run(script: Script, data: Path | None) -> Result:
    """With no `data`, on a throwaway venue."""
    started = time.monotonic()
    with ExitStack() as opened:
        passwords = {}
        if data is None:
            venue = Venue(script.config)
            opened.callback(venue.close)
            sessions = config_from(venue.config, script.path).sessions  # errors name this file
            passwords = {session.id: session.password for session in sessions}
            venue.start()
            data = venue.data
        play = _Play(script, data, passwords)
        opened.callback(play.close)
        failure = play.run()
    return Result(script.name, script.path, time.monotonic() - started, failure)


class _Play:
    def __init__(self, script: Script, data: Path, passwords: dict[str, str | None]) -> None:
        self._script, self._data, self._passwords = script, data, passwords
        self._prefix = secrets.token_hex(3)  # so that it can run twice in one day
        self._clients: dict[str, FixClient] = {}
        self._orders: dict[str, _Order] = {}
        self._sent: dict[str, tuple[str, dict[int, Any]]] = {}  # by ClOrdID: the alias and tags
        self._last_match: str | None = None

    def run(self) -> list[str]:
        for line, step in self._script.steps:
            try:
                for session in self._sessions_in(step) - self._clients.keys():
                    self._log_on(session)
            except UsageError as error:
                raise located(self._script.path, line, str(error)) from None
        for line, step in self._script.steps:
            try:
                failure = self._act(step) or self._check(step)
            except (VenueError, OSError) as error:
                failure = [str(error)]
            if failure:
                return [f"{self._script.path}, line {line}:", *failure]
        return []

    def close(self) -> None:
        for each in self._clients.values():
            with suppress(OSError):
                each.logout()
            each.close()

    def _sessions_in(self, step: Step) -> set[str]:
        named = [step.order and step.order.session, *(each.session for each in step.expect or ())]
        return {name for name in named if isinstance(name, str)}

    def _log_on(self, session: str) -> None:
        self._clients[session] = borrow_session(self._data, session, self._passwords.get(session))

    def _act(self, step: Step) -> list[str]:
        if step.order is not None:
            tags = {11: f"{self._prefix}-{step.order.id}", **_order_tags(step.order)}
            self._orders.setdefault(step.order.id, _Order(step.order.session, tags))
            self._send(step.order.id, "D", tags, step.order.session)
        elif step.replace is not None:
            changes = {38: step.replace.quantity, 44: step.replace.price, **step.replace.tags}
            self._change(step.replace.id, "G", {k: v for k, v in changes.items() if v is not None})
        elif step.cancel is not None:
            self._change(step.cancel, "F", {})
        elif step.clock is not None:
            client.call(self._data, "clock", {"time": step.clock})
        elif step.ctl is not None:
            last = self._last_match
            arguments = {k: last if v == "last" else v for k, v in step.arguments.items()}
            shown = flattened(client.call(self._data, step.ctl, arguments))
            return side_by_side([flattened(step.shows)], [shown]) if step.shows else []
        return []

    def _change(self, alias: str, kind: str, changes: dict[int, Any]) -> None:
        order = self._orders[alias]
        names = {11: f"{self._prefix}-{alias}.{len(self._sent)}", 41: order.tags[11]}
        self._send(alias, kind, order.tags | names | changes, order.session)

    def _send(self, alias: str, kind: str, tags: dict[int, Any], session: str) -> None:
        self._sent[tags[11]] = (alias, tags)
        self._clients[session].send(kind, tags)
        self._clients = {session: self._clients[session], **self._clients}  # to be drained first

    def _check(self, step: Step) -> list[str]:
        actual = {session: self._replies(session) for session in list(self._clients)}
        traders = {order.session for order in self._orders.values()}
        if step.expect is None:
            refused = [f for s in traders for f in actual[s] if f["report"] == "rejected"]
            return side_by_side([], refused)
        expected: dict[str, list[Facts]] = defaultdict(list)
        for each in step.expect:
            expected[each.session or self._orders[each.id].session].append(given(each))
        failure = []
        for session in sorted(traders | expected.keys()):
            if rows := side_by_side(expected[session], actual[session]):
                failure += [f"on {session}", *rows]
        return failure

    def _replies(self, session: str) -> list[Facts]:
        """Only those about this scenario's own requests."""
        replies = []
        for message in self._drain(session):
            alias, tags = self._sent.get(message.get(11, ""), ("", {}))
            if alias or message.type in ("3", "j"):
                replies.append(facts_of(message, alias))
                self._last_match = message.get(880, self._last_match)
                if message.get(150) == "5":
                    self._orders[alias].tags = tags
        return replies

    def _drain(self, session: str) -> list[FixMessage]:
        line, messages = self._clients[session], []
        try:
            return line.drain()
        except ConnectionError:  # as when the day rolls
            with suppress(ConnectionError):
                while True:
                    messages.append(line.receive())
        line.close()
        self._log_on(session)
        return messages + self._clients[session].drain()


def _order_tags(order: NewOrder) -> dict[int, Any]:
    order_type = order.type or ("market" if order.price is None else "limit")
    return {
        55: order.symbol,
        54: codes.SIDE[order.side],
        38: order.quantity,
        40: codes.ORDER_TYPE[order_type],
        44: order.price,
        59: order.time_in_force and codes.TIME_IN_FORCE[order.time_in_force],
        47: order.capacity and codes.CAPACITY[order.capacity],
        18: "6" if order.post_only else None,
        **order.tags,
    }
