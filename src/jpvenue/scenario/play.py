"""Carries out a scenario's steps on a running venue, and compares the replies."""

import re
import time
from collections import defaultdict
from collections.abc import Mapping
from operator import itemgetter
from pathlib import Path
from typing import Any

from msgspec import structs

from jpvenue.errors import UsageError
from jpvenue.ops import client
from jpvenue.scenario.compare import Facts, flattened, side_by_side
from jpvenue.scenario.fix_line import FixLine
from jpvenue.scenario.ouch_line import OuchLine
from jpvenue.scenario.outside_line import OutsideLine
from jpvenue.scenario.steps import Step, Wait, given

_FILL = re.compile(r"(\S+) fill ([1-9][0-9]*)")


class Play:
    def __init__(self, data: Path, passwords: Mapping[str, str | None]) -> None:
        self._data, self._passwords = data, passwords
        self._lines: dict[str, FixLine | OuchLine] = {}
        self._outside: dict[str, OutsideLine] = {}
        self._sessions: dict[str, str] = {}  # of each order, by its id in the scenario
        self._ids: dict[str, str] = {}  # the scenario's, by OrderID
        self.first_replies: dict[str, Facts] = {}  # of each order that has an OrderID
        self._last: dict[str, object] = {}
        self._matches: defaultdict[str, list[str]] = defaultdict(list)  # of each order's fills

    def log_on_for(self, step: Step) -> None:
        for session in step.logons:
            if session not in self._lines:
                self._lines[session] = self._open(session)

    def perform(self, step: Step) -> list[str]:
        """What differs from the step's `shows` and `expect`, in lines."""
        shown = self._act(step)
        differences = (
            side_by_side([flattened(step.shows)], [flattened(shown)]) if step.shows else []
        )
        return differences or self.compare(step)

    def wait(self, wait: Wait) -> Any:
        """Raises TimedOut."""
        arguments = {"session": wait.session, "kind": wait.kind, "timeout": wait.timeout}
        arrived = client.call(self._data, "wait", arguments)
        if wait.kind == "logon":
            return arrived
        order_id = str(arrived["order_id"])
        self._last["order_id"] = arrived["order_id"]
        if wait.kind == "order" and wait.id is not None:
            self._sessions[wait.id] = wait.session
            self.first_replies.pop(wait.id, None)
            if arrived["order_id"]:
                self._ids[order_id] = wait.id
        # A change to another order than the one named shows under that one's id.
        if alias := self._ids.get(order_id, wait.id):
            if wait.session not in self._outside:
                self._outside[wait.session] = OutsideLine(self._data, wait.session, self._ids)
            self._outside[wait.session].claim(wait.kind, arrived["clordid"], alias)
            if wait.id not in (None, alias):
                raise UsageError(f"the {wait.kind} that came is for {alias}, not {wait.id}")
        return arrived

    def compare(self, step: Step) -> list[str]:
        actual, traders = self.replies(), set(self._sessions.values())
        if step.expect is None:
            refused = [f for s in sorted(traders) for f in actual[s] if f["report"] == "rejected"]
            return side_by_side([], refused)
        expected: dict[str, list[Facts]] = defaultdict(list)
        for each in step.expect:
            expected[each.session or self._sessions[each.id]].append(given(each))
        failure = []
        for session in sorted(traders | expected.keys()):
            for replies in (expected[session], actual[session]) if step.by_order else ():
                replies.sort(key=itemgetter("id"))
            if rows := side_by_side(expected[session], actual[session]):
                failure += [f"on {session}", *rows]
        return failure

    def replies(self) -> dict[str, list[Facts]]:
        """All that has come since the last call, by session."""
        found: dict[str, list[Facts]] = defaultdict(list)
        for session, line in (*self._lines.items(), *self._outside.items()):
            for facts in line.replies():
                found[session].append(facts)
                if facts.get("order_id", "NONE") != "NONE":
                    self._ids[facts["order_id"]] = facts["id"]
                    self.first_replies.setdefault(facts["id"], facts)
                if "match_id" in facts:
                    self._last["match_id"] = match_id = facts["match_id"]
                    if match_id not in self._matches[facts["id"]]:
                        self._matches[facts["id"]].append(match_id)
        return found

    def close(self) -> None:
        for line in (*self._lines.values(), *self._outside.values()):
            line.close()

    def _open(self, session: str) -> FixLine | OuchLine:
        password = self._passwords.get(session)
        if client.call(self._data, "session", {"session": session})["protocol"] == "ouch":
            return OuchLine(self._data, session, password)
        return FixLine(self._data, session, password, self._ids)

    def _line_of(self, alias: str) -> FixLine | OuchLine:
        """It is put first, so that its request is answered before the others are drained."""
        session = self._sessions[alias]
        self._lines = {session: self._lines[session], **self._lines}
        return self._lines[session]

    def _act(self, step: Step) -> Any:
        if (entering := step.entering) is not None:
            self._sessions[entering.id] = entering.session
        if step.order is not None:
            self._line_of(step.order.id).enter(step.order)
        elif step.replace is not None:
            self._line_of(step.replace.id).replace(step.replace)
        elif step.cancel is not None:
            self._line_of(step.cancel).cancel(step.cancel)
        elif step.send is not None:
            if not isinstance(line := self._line_of(step.send.id), FixLine):
                raise UsageError("`send` is for a FIX session")
            line.send(step.send.id, step.send.type, step.send.tags)
        elif step.wait is not None:
            return self.wait(step.wait)
        elif step.pause is not None:
            time.sleep(float(step.pause))
        else:
            shown = client.call(self._data, *self._verb(step))
            if isinstance(shown, dict) and "match_id" in shown:
                self._last["match_id"] = shown["match_id"]
            return shown
        return None

    def _verb(self, step: Step) -> tuple[str, dict[str, Any]]:
        if (fill := step.fill) is not None:
            order_id = self._order_id(fill.id)
            return "fill", {"order_id": order_id, "quantity": fill.quantity, "price": fill.price}
        if step.fault is not None:
            return "fault", structs.asdict(step.fault)
        if step.clock is not None:
            return "clock", {"time": step.clock}
        if step.reset is not None:
            return "reset", {"at": step.reset}
        return str(step.ctl), {key: self._value(key, v) for key, v in step.arguments.items()}

    def _value(self, key: str, value: Any) -> Any:
        """Where a verb wants an OrderID or a match id, a scenario cannot know the number."""
        is_an_order = key in ("order", "order_id")
        if is_an_order and isinstance(value, str) and value in self._sessions:
            return self._order_id(value)
        if value == "last":
            return self._last.get("order_id" if is_an_order else "match_id")
        if key == "match_id" and (fill := _FILL.fullmatch(str(value))):
            matches, count = self._matches[fill[1]], int(fill[2])
            if count > len(matches):
                raise UsageError(f"{fill[1]} has had {len(matches)} fills, not {count}")
            return matches[count - 1]
        return value

    def _order_id(self, alias: str) -> str:
        if alias not in self.first_replies:
            raise UsageError(f"{alias} was never accepted, so it has no OrderID")
        return self.first_replies[alias]["order_id"]
