"""Throws orders, every verb, edge values, config edits, clock jumps and kills at a real venue.

It must stay up, never answer 500, restart to the same state, and pass `verify`.
"""

import argparse
import random
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from jpvenue.journal.verify import verify
from jpvenue.markets import new_engine
from jpvenue.ops.verbs import VERBS
from jpvenue.posttrade.archiving import archive_days
from jpvenue.testing import FixClient, FixMessage, UsageError, Venue, VenueError
from scripts.drill.arguments import Arguments
from scripts.drill.edits import edited

_TRADERS = {
    "pts": ["BROKER1", "BROKER2", "FIX44"],
    "start": ["START1", "START2"],
    "exchange": ["EXCH1", "EXCH2"],
}
_CONDITIONS = [{}] * 12 + [{59: 3}, {59: 2}, {59: 7}, {40: "I"}, {54: 5}, {544: 2, 8214: 2}]
_EDGES = [{38: 2**31}, {38: 10**19}, {44: "9" * 18}, {44: "0.001"}, {110: 2**64}, {1: "x" * 9000}]
_ATTEMPTS = 12  # at a verb, until one is not refused
_STATE = ("status", "orders", "trades", "participants", "obligations")


class Storm:
    def __init__(self, venue: Venue, seed: int, archives: Path) -> None:
        self.tally: Counter[str] = Counter()
        self._venue, self._archives, self._chance = venue, archives, random.Random(seed)
        self._arguments = Arguments(self._chance)
        self._clients: dict[str, FixClient] = {}
        self._reports: list[tuple[str, FixMessage]] = []
        self._verbs: list[str] = []

    def step(self) -> None:
        actions = {
            self._trade: 36,
            self._operate: 40,
            self._overlap: 7,
            self._jump: 10,
            self._edit: 3,
            self._restart: 1.5,
            self._kill_in_mid_flow: 0.5,
            self._archive: 1,
        }
        self._look()
        self._chance.choices(list(actions), list(actions.values()))[0]()

    def finish(self) -> None:
        while self._verbs:
            self._look()
            self._operate()
        self._restart()
        assert self._venue.stop() == 0, self._venue.errors()
        for folder in (self._venue.data, *self._archives.glob("*/journal.sqlite")):
            verify(folder if folder.is_dir() else folder.parent, new_engine())

    def _look(self) -> None:
        ctl, known = self._venue.ctl, self._arguments.known
        self._arguments.now = datetime.fromisoformat(ctl("status")["time"])
        known["listing"] = ctl("instruments")
        known["session"] = [each["id"] for each in self._venue.config["sessions"]] + ["N1", "N2"]
        known["participant"] = known["at_fault"] = known["clears_through"] = ["P1", "P2", "P3"]
        known["order"] = known["order_id"] = [each["order_id"] for each in ctl("orders", limit=50)]
        known.setdefault("match_id", []).extend(t["match_id"] for t in ctl("trades", limit=2))
        known["match_id"] = known["match_id"][-20:]
        known["obligation"] = [str(self._arguments.now.date() - timedelta(n)) for n in range(5)]

    # Clients

    def _trade(self) -> None:
        chance, listing = self._chance, self._chance.choice(self._arguments.known["listing"])
        session = chance.choice(_TRADERS[listing["market"]])
        try:
            if listing["market"] == "pts" and chance.random() < 0.15:
                with self._venue.ouch("OUCH1") as binary:
                    binary.timeout = 0.3
                    binary.order(listing["symbol"][:4], "sell", 100, listing["reference_price"])
                return
            if session not in self._clients:
                self._clients[session] = self._venue.fix(session)
                self._clients[session].timeout = 0.3  # a fault may have silenced the session
            for _ in range(chance.randint(1, 5)):
                self._request(self._clients[session], listing)
        except (ConnectionError, TimeoutError):
            if (client := self._clients.pop(session, None)) is not None:
                client.close()

    def _request(self, client: FixClient, listing: dict[str, Any]) -> None:
        chance, size = self._chance, listing["lot"] * self._chance.randint(1, 3)
        prices = [listing[key] for key in ("lower_limit", "upper_limit")] + [None]
        price = chance.choice(prices + [listing["last_price"] or listing["reference_price"]] * 6)
        own = [report for name, report in self._reports[-30:] if name == client.session]
        if own and chance.random() < 0.1:
            answer = client.cancel(chance.choice(own))
        elif own and chance.random() < 0.1:
            answer = client.replace(chance.choice(own), quantity=size)
        else:
            tags = chance.choice(_EDGES if chance.random() < 0.05 else _CONDITIONS)
            answer = client.order(
                listing["symbol"], chance.choice(["buy", "sell"]), size, price, tags
            )
        if answer.type == "8" and answer[39] != "8":
            self._reports.append((client.session, answer))
            self.tally["requests accepted"] += 1

    # The operator

    def _next_verb(self) -> str:
        """Each verb comes once before any comes again."""
        self._verbs = self._verbs or self._chance.sample(sorted(VERBS), len(VERBS))
        return self._verbs.pop()

    def _call(self, verb: str, arguments: dict[str, Any]) -> bool:
        """False if it is refused."""
        try:
            self._venue.ctl(verb, **arguments)
        except (UsageError, TimeoutError):
            self.tally["verbs refused"] += 1
            return False
        except VenueError as error:
            raise AssertionError(f"{verb} {arguments}: {error}\n{self._venue.errors()}") from None
        self.tally.update(["verbs done", f"done: {verb}"])
        while verb == "start-certification" and self._venue.ctl("certification")["running"]:
            with suppress(UsageError):
                self._venue.ctl("stop-certification")
        return True

    def _operate(self) -> None:
        verb = self._next_verb()
        for _ in range(2 if VERBS[verb].reads_journal else _ATTEMPTS):
            if self._call(verb, self._arguments.of(VERBS[verb])):
                break
        if self._chance.random() < 0.2:  # or in time nothing would trade
            self._call("resume", {"all": True})
            self._call("enable", {"session": self._chance.choice(self._arguments.known["session"])})

    def _overlap(self) -> None:
        calls = [(v := self._next_verb(), self._arguments.of(VERBS[v])) for _ in range(3)]
        with ThreadPoolExecutor(6) as threads:
            answers = [threads.submit(self._call, *call) for call in calls * 2]
            self._trade()
        for answer in answers:
            answer.result()

    def _jump(self) -> None:
        now, chance = self._arguments.now, self._chance
        target = now + timedelta(minutes=chance.choice([1, 3, 30, 90]))
        if not 8 <= target.hour < 16:
            target = (now + timedelta(chance.choice([1, 1, 1, 4, 35]))).replace(hour=10, minute=0)
        self._call("clock", {"time": target.isoformat()})

    def _edit(self) -> None:
        venue, before = self._venue, self._venue.config
        venue.config = edited(before, self._chance, self._arguments.now.date())
        try:
            if self._chance.random() < 0.7:
                venue.reload()
            else:
                self._kill()
                venue.start()
            self.tally["config edits"] += 1
        except UsageError as error:  # the one thing here that the data can hold against a config
            if "clears for others" not in str(error) or not self.tally["done: add-participant"]:
                raise
            venue.config = before
            venue.reload() if venue.is_running else venue.start()

    def _archive(self) -> None:
        sessions = [row["id"] for row in self._venue.ctl("sessions") if row["next_out"]]
        before = self._arguments.now.date() - timedelta(self._chance.choice([0, 5, 20]))
        for obligation in {each["id"][:10] for each in self._venue.ctl("obligations")}:
            for verb in ("confirm", "settle"):
                self._call(verb, {"obligation": obligation})
        with suppress(UsageError):
            target = self._archives / str(self.tally["archives"])
            archive_days(self._venue.data, before, target, sessions)
            self.tally["archives"] += 1

    # The process

    def _kill(self) -> None:
        assert self._venue.is_running
        assert "Traceback" not in self._venue.errors()
        self._venue.kill()
        self.tally["kills"] += 1

    def _restart(self) -> None:
        """A restart counts as a disconnect, so the clients go first."""
        self._venue.close_clients()
        self._call("cancel", {"session": "OUCH1"})
        before = self._state()
        self._kill()
        verify(self._venue.data, new_engine())
        self._venue.start()
        after = self._state()
        assert before == after, [(a, b) for a, b in zip(before, after, strict=True) if a != b]

    def _state(self) -> list[Any]:
        ctl = self._venue.ctl
        where = [{key: row[key] for key in ("symbol", "market")} for row in ctl("instruments")]
        return [*map(ctl, _STATE), *(ctl(v, **w) for w in where for v in ("instrument", "book"))]

    def _kill_in_mid_flow(self) -> None:
        tomorrow = (self._arguments.now + timedelta(2)).isoformat()
        killer = threading.Timer(self._chance.uniform(0, 0.02), self._kill)
        killer.start()
        with suppress(VenueError):
            self._venue.ctl("clock", tomorrow)
        killer.join()
        self._venue.start()


def storm(steps: int, seed: int) -> Counter[str]:
    """Raises AssertionError or VenueError at the first thing that is wrong."""
    venue = Venue()
    venue.config["participants"] += [{"id": "P3"}, {"id": "P4"}]
    with venue, TemporaryDirectory() as archives:
        weather = Storm(venue, seed, Path(archives))
        try:
            for _ in range(steps):
                weather.step()
        except Exception as error:
            error.add_note(f"seed {seed}; the venue said: {venue.errors()}")
            raise
        weather.finish()
    return weather.tally


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/storm", description=__doc__)
    parser.add_argument("--steps", type=int, default=1000)
    parser.add_argument("--seeds", type=int, default=10, help="how many, from --first-seed")
    parser.add_argument("--first-seed", type=int, default=1)
    options, total = parser.parse_args(), Counter[str]()
    for seed in range(options.first_seed, options.first_seed + options.seeds):
        total += storm(options.steps, seed)
    print(", ".join(f"{n} {name}" for name, n in total.items() if not name.startswith("done")))
    print("Never carried out:", *sorted(name for name in VERBS if not total[f"done: {name}"]))
