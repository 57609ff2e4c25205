"""Fails a loaded venue again and again, now and then as its day rolls, and then reconciles."""

import random
import time
import traceback
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import date

from jpvenue.core.calendar import Calendar
from jpvenue.testing import UsageError, Venue
from scripts.drill.crowd import Crowd
from scripts.drill.health import wait_for
from scripts.drill.outcome import Outcome
from scripts.drill.reconcile import Stored, reconcile

# Fails the primary, and returns once all is well again: with the kind of failure, and the primary.
Fail = Callable[[Venue, random.Random], tuple[str, Venue]]

_ROLLS = 0.25  # the share of the rounds


def crowd_on(venues: Sequence[Venue], seed: int, timeout: float = 30) -> Crowd:
    def locate(port: str) -> list[tuple[str, int]]:
        found = []
        for venue in venues:
            with suppress(UsageError, KeyError):
                found.append((venue.host, venue.ports[port]))
        return found

    return Crowd(locate, seed, timeout)


def finish(crowd: Crowd, primary: Venue, venues: Sequence[Venue]) -> Outcome:
    """Reconcile with the primary's journal, and with the standby's once it has taken over."""
    crowd.finish()
    outcome = reconcile(crowd, Stored(primary.data))
    primary.stop()
    for standby in (venue for venue in venues if venue is not primary):
        wait_for(standby, role="primary")
        faults = reconcile(crowd, Stored(standby.data)).faults
        outcome.faults += [f"on the standby, {each}" for each in faults]
    return outcome


class Rounds:
    def __init__(self, venues: Sequence[Venue], fail: Fail, seed: int) -> None:
        """The first of the venues is the primary."""
        self._primary, self._venues, self._fail = venues[0], venues, fail
        self._chance, self._outcome = random.Random(seed), Outcome()
        self._crowd = crowd_on(venues, seed)

    def run(self, count: int) -> Outcome:
        """If anything is wrong, the venues' folders are kept."""
        try:
            for _ in range(count):
                self._round()
            self._outcome += finish(self._crowd, self._primary, self._venues)
        except Exception:
            said = "".join(venue.errors() for venue in self._venues)
            self._outcome.faults.append(f"the drill stopped: {traceback.format_exc()}{said}")
        finally:
            self._crowd.disperse()
        if self._outcome.faults:
            for venue in self._venues:
                venue.keep()
                self._outcome.kept.append(venue.data)
        return self._outcome

    def _round(self) -> None:
        chance = self._chance
        self._crowd.pace(floods=chance.random() < 0.5)
        if chance.random() < _ROLLS:
            self._fail_at_a_roll()
            return
        if chance.random() < 0.8:  # or it comes while the clients are still recovering
            self._crowd.wait_for_trading()
        self._fail_within(0.1)

    def _fail_at_a_roll(self) -> None:
        today = date.fromisoformat(self._primary.ctl("status")["trading_day"])
        morning = f"{Calendar().shift(today, 1)}T10:00"
        self._crowd.wait_for_today()
        with ThreadPoolExecutor(1) as operator:
            roll = operator.submit(self._primary.ctl, "clock", morning)
            if self._chance.random() < 0.4:  # it comes as the clients log on to the new day
                roll.result()
            self._fail_within(self._chance.choice([0.01, 0.03, 0.1]))
        if roll.exception() is not None:
            self._outcome.interrupted_rolls += 1
            self._crowd.wait_for_today()
            self._primary.ctl("clock", morning)

    def _fail_within(self, seconds: float) -> None:
        time.sleep(self._chance.uniform(0, seconds))
        for venue in self._venues:
            if not venue.is_running or "Traceback" in venue.errors():
                raise AssertionError("a venue failed by itself")
        self._crowd.pace(floods=False, rest=0.1)  # or most of the work is spent between failures
        kind, self._primary = self._fail(self._primary, self._chance)
        self._outcome.failures[kind] += 1
