"""Reads a configuration file and checks that a venue could run on it."""

from collections.abc import Callable, Hashable, Iterable
from datetime import datetime, time
from pathlib import Path
from typing import Any, TypeVar

from msgspec import structs

from jpvenue.config import exposure
from jpvenue.config.instrument_list import read_instruments
from jpvenue.config.reference import changes, configured_calendar
from jpvenue.config.schema import DATAGRAM_PORT, Config, Tls
from jpvenue.core.events import CommandRefused
from jpvenue.core.reference import Instrument
from jpvenue.core.units import JAPAN, Instant, instant
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import convert, suggestion
from jpvenue.inputs.mistakes import Mistakes, Warn, unheard
from jpvenue.inputs.nodes import Fields, line_of, located
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.markets import RULES, new_engine

_Entry = TypeVar("_Entry")


def load_config(path: Path, warn: Warn = unheard) -> Config:
    tree = read_yaml(path)
    if tree is None:
        raise UsageError(f"{path}: is empty; `jpvenue init DIR` writes an example")
    return config_from(tree, path, warn)


def config_from(tree: Any, path: Path, warn: Warn = unheard) -> Config:
    """`path` names the tree in errors, and other files are found beside it."""
    places, mistakes = _Places(path), Mistakes()
    keys = {keyword(key): key for key in tree} if isinstance(tree, dict) else {}
    listing = tree[keys["instruments"]] if "instruments" in keys else None
    if isinstance(listing, str | dict):
        rest = Fields({key: node for key, node in tree.items() if key != keys["instruments"]})
        config = convert(rest, Config, path)
        listed = read_instruments(listing, path, warn, mistakes)
        config = structs.replace(config, instruments=tuple(listed.instruments))
        places.learn(listed.instruments, listed.rows, listed.source)
    else:
        config = convert(tree, Config, path)
    for name in ("participants", "sessions", "instruments"):
        if name in keys and isinstance(nodes := tree[keys[name]], list):
            places.learn(getattr(config, name), nodes, path)
    with mistakes.gathering():
        _check_names(config, places)
        _rehearse(config, places, mistakes)
    mistakes.check()
    return _secured(config, places, path)


def start_time(config: Config) -> Instant:
    """Where a new venue's clock begins."""
    now = datetime.now(JAPAN)
    if config.clock.mode == "real":
        return instant(now.date(), now.time())
    if start := config.clock.start:
        return instant(start.date(), start.time())
    return instant(configured_calendar(config).on_or_before(now.date()), time(10))


class _Places:
    """Where each entry was written."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._known: dict[int, tuple[object, int]] = {}

    def learn(self, entries: Iterable[object], nodes: Iterable[object], source: object) -> None:
        for entry, node in zip(entries, nodes, strict=True):
            self._known[id(entry)] = (source, line_of(node))

    def error(self, entry: object, message: str) -> UsageError:
        return located(*self._known.get(id(entry), (self._path, 0)), message)

    def check_unique(
        self, what: str, entries: Iterable[_Entry], name: Callable[[_Entry], Hashable]
    ) -> None:
        seen = set()
        for entry in entries:
            if name(entry) in seen:
                raise self.error(entry, f"the {what} {name(entry)} is there twice")
            seen.add(name(entry))


def _check_names(config: Config, places: _Places) -> None:
    markets = [each.market for each in RULES]
    for session in config.sessions:
        if session.protocol == "market_data" and session.market not in markets:
            advice = suggestion(session.market, markets)
            raise places.error(session, f"there is no market {session.market}; {advice}")
    places.check_unique("participant", config.participants, lambda each: each.id)
    places.check_unique("session", config.sessions, lambda each: each.id.upper())
    places.check_unique("instrument", config.instruments, lambda i: f"{i.symbol} on {i.market}")
    known = [participant.id for participant in config.participants]
    for session in config.sessions:
        if session.participant is not None and session.participant not in known:
            advice = suggestion(session.participant, known)
            raise places.error(session, f"there is no participant {session.participant}; {advice}")


def _secured(config: Config, places: _Places, path: Path) -> Config:
    """With its passwords fetched, and its TLS files found beside it."""
    sessions = []
    for session in config.sessions:
        try:
            sessions.append(exposure.secured(session, config, path.parent))
        except (ValueError, UsageError) as error:
            raise places.error(session, str(error)) from None
    answers_anyone = not exposure.restricts(config.allowed_on(DATAGRAM_PORT))
    if exposure.is_exposed(config) and DATAGRAM_PORT in config.listen.ports() and answers_anyone:
        raise UsageError(
            f"{path}: {config.listen.host} is not loopback, so `allow` needs a list for "
            f"{DATAGRAM_PORT}"
        )
    if (tls := config.tls) is not None:
        tls = Tls((path.parent / tls.certificate).resolve(), path.parent / tls.key, tls.ports)
    if (replication := config.replication) and replication.ca_file:
        replication = structs.replace(replication, ca_file=path.parent / replication.ca_file)
    return structs.replace(config, sessions=tuple(sessions), tls=tls, replication=replication)


def _rehearse(config: Config, places: _Places, mistakes: Mistakes) -> None:
    """The markets' own rules judge the reference data, on an engine that is thrown away."""
    engine, now = new_engine(), start_time(config)
    for entry, command in changes(config, engine):
        for event in engine.execute(command, now):
            if isinstance(event, CommandRefused):
                if not isinstance(entry, Instrument):  # what follows may depend on it
                    raise places.error(entry, event.reason)
                mistakes.add(places.error(entry, event.reason))
