"""The venue's side of a certification: its instrument, and the sessions that the plan trades on."""

import math
import secrets
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

from jpvenue.certify.plan import Plan, load_plan
from jpvenue.core.reference import HIGHEST_COUNT, HOUSE
from jpvenue.errors import UsageError, VenueError
from jpvenue.ops import client
from jpvenue.resources import PLANS

_MOST_LOTS = 7  # in one order of a packaged plan
_LONGEST_NAME = 32


class Stage:
    def __init__(self, data: Path, session: str, symbol: str | None, plan: Path | None) -> None:
        """Raises UsageError, before anything on the venue has changed."""
        self.data, self.session = data, session
        self.about = self.call("session", session=session)
        self.is_drop_copy = self.about["protocol"] == "drop_copy"
        if self.about["protocol"] not in ("fix", "drop_copy"):
            raise UsageError(
                f"{session} is a session for {self.about['protocol']}; "
                "certify is for FIX orders and drop copy"
            )
        if not self.about["faults"]:
            raise UsageError(f"{session} has not opted in; give it `faults: true` in the config")
        self.has_real_clock = self.call("status")["mode"] == "real"
        self.instrument = self._choose(symbol, plan is None)
        name = "drop-copy" if self.is_drop_copy else self.instrument["market"]
        self._plan_path = plan or PLANS / f"{name}.yaml"
        self._helpers = {_helper(each): each for each in (HOUSE, self.about["participant"])}
        self.passwords: dict[str, str] = {}
        self.plan = self._load_plan()

    def call(self, verb: str, /, **arguments: Any) -> Any:
        return client.call(self.data, verb, arguments)

    def set_up(self) -> None:
        """A plan that opens with a reset takes its prices from the day that this begins."""
        if (first := next(self.plan.steps, None)) and first.reset and not self.has_real_clock:
            self.call("reset", at=first.reset)
            self.instrument = self._instrument(self.instrument)
            self.plan = self._load_plan()
            next(section for section in self.plan.sections if section.steps).steps.pop(0)
        entering = (step.entering for step in self.plan.steps)
        for name in sorted(self._helpers.keys() & {each.session for each in entering if each}):
            self._add_helper(name, self._helpers[name])

    def tidy(self) -> None:
        """After each check, so that one that went wrong does not spoil the next."""
        self.call("fault", session=self.session, kind="clear")
        for session in (*self.passwords, *([] if self.is_drop_copy else [self.session])):
            if self.call("orders", session=session, limit=1):
                self.call("cancel", session=session)
        if self._instrument(self.instrument)["halt"] == "timed":
            self.call("resume", symbol=self.instrument["symbol"], market=self.instrument["market"])

    def close(self) -> None:
        for name in self.passwords:
            with suppress(VenueError):
                self._remove_helper(name)

    def _load_plan(self) -> Plan:
        names = {
            "$session": self.session,
            "$house": _helper(HOUSE),
            "$trader": _helper(self.about["participant"]),
            "$symbol": self.instrument["symbol"],
            "$market": self.instrument["market"],
        }
        return load_plan(self._plan_path, names, self.instrument)

    def _choose(self, symbol: str | None, is_packaged: bool) -> dict[str, Any]:
        """An empty book if there is one, or else one whose seeded orders stay out of the way."""
        market, fit, cheapest = self.about["market"], [], None
        listed = self.call("instruments", market=market)
        if symbol is not None:
            market = market or next((r["market"] for r in listed if r["symbol"] == symbol), None)
            listed = [self.call("instrument", symbol=symbol, market=market)]
        for shown in map(self._instrument, listed):
            value = math.ceil(Decimal(shown["reference_price"]) * shown["lot"] * _MOST_LOTS)
            if shown["liquidity"] == "active":
                continue
            if is_packaged and value > (self.about["value_cap"] or value):
                cheapest = min(value, cheapest or value)
            elif not shown["liquidity"]:
                return shown
            else:
                fit.append(shown)
        if not fit and cheapest:
            raise UsageError(
                f"the plan sends an order worth {cheapest:,} yen, which is over {self.session}'s "
                "`value_cap`; raise that, or list a cheaper instrument"
            )
        if not fit:
            raise UsageError(
                f"a plan needs an instrument on {market or 'some market'} that does not have "
                "`liquidity: active`"
            )
        return fit[0]

    def _instrument(self, row: dict[str, Any]) -> dict[str, Any]:
        shown: dict[str, Any] = self.call("instrument", symbol=row["symbol"], market=row["market"])
        return shown

    def _add_helper(self, name: str, participant: str) -> None:
        if participant not in [each["id"] for each in self.call("participants")]:
            self.call("add-participant", id=participant)
        if name in [each["id"] for each in self.call("sessions")]:  # from a run that was killed
            self._remove_helper(name)
        self.passwords[name] = password = secrets.token_hex(16)
        self.call(
            "add-session",
            id=name,
            participant=participant,
            market=self.instrument["market"],
            password=password,
            sequence_reset="never",
            value_cap=HIGHEST_COUNT,
            faults=True,
        )

    def _remove_helper(self, name: str) -> None:
        self.call("cancel", session=name)
        self.call("remove-session", session=name)


def _helper(participant: str) -> str:
    return f"CERTIFY.{participant}"[:_LONGEST_NAME]
