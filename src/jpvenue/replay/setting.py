"""The venue on which a log is replayed: its sessions, instruments and clock."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, time
from typing import Any

from jpvenue.core.calendar import Calendar
from jpvenue.core.reference import HIGHEST_COUNT, HOUSE, SYMBOL_FORM
from jpvenue.core.schedule import NIGHT
from jpvenue.core.units import SECOND, Instant, instant, japan_time, time_text
from jpvenue.errors import UsageError
from jpvenue.markets import RULES
from jpvenue.protocols.fix.versions import Version
from jpvenue.replay import instruments
from jpvenue.replay.reports import FILLS, is_taken, outcome
from jpvenue.replay.tape import Logged, Tape
from jpvenue.scenario.own_config import empty_config

_RULES = {each.market: each for each in RULES}
_PLAIN_TIME = time(10)


@dataclass
class Setting:
    config: dict[str, Any] = field(default_factory=dict)
    sessions: dict[str, str] = field(default_factory=dict)  # by the log's CompID
    markets: dict[str, str] = field(default_factory=dict)  # likewise
    versions: dict[str, Version] = field(default_factory=dict)  # likewise
    start: Instant = 0
    follows_the_log: bool = False  # or else the clock stands still
    inferred: list[str] = field(default_factory=list)

    def house(self, market: str) -> str:
        """The session on which it rests an order for the client's to take."""
        name = f"HOUSE.{market}"
        if all(each["id"] != name for each in self.config["sessions"]):
            if all(each.get("id") != HOUSE for each in self.config["participants"]):
                self.config["participants"].append({"id": HOUSE})
            keys = {"id": name, "participant": HOUSE, "market": market, "value_cap": HIGHEST_COUNT}
            self.config["sessions"].append(keys | {"sequence_reset": "never"})
        return name


def setting_for(tape: Tape, given: dict[str, Any] | None) -> Setting:
    setting = Setting(given or empty_config())
    for client, version in {each.client: each.version for each in tape.requests}.items():
        setting.versions[client] = version
        if given is None:
            _infer_session(setting, tape, client)
        else:
            _find_session(setting, client)
    if given is None:
        _rename_symbols(setting, tape)
        _infer_instruments(setting, tape)
    _set_the_clock(setting, tape)
    return setting


def takes_orders(market: str, moment: Instant) -> bool:
    day, rules = japan_time(moment).date(), _RULES[market]
    periods = rules.timetable(day, rules.usual_hours if Calendar().is_open(day) else ())
    current = [NIGHT, *(period for period in periods if period.start <= moment)][-1]
    return current.phase not in ("Closed", "Break")


def _find_session(setting: Setting, client: str) -> None:
    sessions = setting.config["sessions"]
    keys = next((each for each in sessions if each["id"] == client), None)
    if keys is None:
        raise UsageError(f"the config has no session {client}; add it, or leave out --config")
    keys.update(faults=True, sequence_reset="never", dialect="odx")
    keys["fix_version"] = setting.versions[client].name
    setting.sessions[client], setting.markets[client] = client, keys.get("market", "pts").lower()


def _infer_session(setting: Setting, tape: Tape, client: str) -> None:
    name = re.sub(r"[^A-Za-z0-9_.-]", "_", client).lstrip("_.-")[:28] or "CLIENT"
    if name.upper() in map(str.upper, setting.sessions.values()):
        name += f".{len(setting.sessions)}"
    market, why = _market_of(tape, client)
    participant = f"P{len(setting.sessions) + 1}"
    setting.sessions[client], setting.markets[client] = name, market
    keys = {"id": name, "participant": participant, "market": market, "faults": True}
    if (version := setting.versions[client].name) != "4.2":
        keys["fix_version"], why = version, f"{why}; FIX {version}"
    answers = (tape.answers.get(each) for each in tape.requests if each.client == client)
    if not any(each and "VALUE_CAP" in each.get("58") for each in answers):
        keys["value_cap"] = HIGHEST_COUNT
    setting.config["participants"].append({"id": participant, "margin": True})
    setting.config["sessions"].append(keys | {"sequence_reset": "never"})
    renamed = f" (here {name})" if name != client else ""
    setting.inferred.append(f"Session {client}{renamed}: on {market}, {why}")


def _market_of(tape: Tape, client: str) -> tuple[str, str]:
    for status in tape.statuses:
        for tag in ("336", "1300"):
            if status.client == client and status.get(tag) in _RULES:
                return status.get(tag), f"as tag {tag} says"
    accepted = [request for request in _accepted(tape) if request.client == client]
    is_plain = all(
        each.get("40") in ("", "2") and each.get("59") not in ("2", "7") for each in accepted
    )
    if not is_plain:
        return "exchange", "since it has market or auction orders"
    return "pts", "since it has only limit orders"


def _accepted(tape: Tape) -> list[Logged]:
    return [each for each in tape.requests if each.kind == "D" and is_taken(tape.answers.get(each))]


def _rename_symbols(setting: Setting, tape: Tape) -> None:
    symbols = dict.fromkeys(request.get("55") for request in tape.requests)
    names: dict[str, str] = {}
    for symbol in (each for each in symbols if each and not re.fullmatch(SYMBOL_FORM, each)):
        names[symbol] = re.sub("[^A-Za-z0-9]", "", symbol)[:6] + f"X{len(names) + 1}"
        setting.inferred.append(
            f"Symbol {symbol}: called {names[symbol]}, since one here has only letters and digits"
        )
    for entry in tape.entries:
        if entry.get("55") in names:
            entry.fields["55"] = names[entry.get("55")]


def _infer_instruments(setting: Setting, tape: Tape) -> None:
    evidence: defaultdict[tuple[str, str], instruments.Evidence] = defaultdict(instruments.Evidence)
    for entry in tape.entries:
        key = entry.get("55"), setting.markets[entry.client]
        if entry.kind in ("D", "G") and entry.get("55"):
            evidence[key].take_request(entry, tape.answers.get(entry))
        elif entry.kind == "8" and outcome(entry) in FILLS and key in evidence:
            evidence[key].take_fill(entry)
    for (symbol, market), seen in evidence.items():
        if (found := instruments.infer(symbol, _RULES[market], seen)) is None:
            setting.inferred.append(f"Instrument {symbol}: not listed, since the log rejects it")
            continue
        keys, fits = found
        setting.config["instruments"].append(keys)
        terms = f"base price {keys['reference_price']}, lot {keys['lot']}"
        kind = keys.get("kind") or f"tick class {keys['tick_class']}"
        misfit = f". No lot, tick and limits of {market} allow all that the log accepted"
        setting.inferred.append(
            f"Instrument {symbol}: on {market}, {terms}, {kind}{'' if fits else misfit}"
        )


def _set_the_clock(setting: Setting, tape: Tape) -> None:
    times = [(each.client, tape.answers.get(each, each).time) for each in _accepted(tape)]
    first = min((each.time for each in tape.entries if each.time), default=0)
    setting.follows_the_log = _is_plausible(first) and all(
        takes_orders(setting.markets[client], moment) for client, moment in times
    )
    if setting.follows_the_log:
        start = min(tape.answers.get(each, each).time or first for each in tape.requests)
        start -= start % SECOND
        setting.inferred.append(f"Clock: the log's own times, from {time_text(start)} in Japan")
    else:
        day = japan_time(first).date() if _is_plausible(first) else date.today()
        start = instant(Calendar().on_or_before(day), _PLAIN_TIME)
        setting.inferred.append(
            f"Clock: stopped at {time_text(start)}, since the log's times are outside market hours"
        )
    setting.start = start
    setting.config["clock"] = {"mode": "manual", "start": time_text(start)}


def _is_plausible(moment: Instant) -> bool:
    return 1990 <= japan_time(moment).year < 2100
