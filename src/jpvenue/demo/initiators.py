"""Real QuickFIX initiators, validating what they receive against the published dictionary."""

import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import quickfix

from jpvenue.errors import VenueError
from jpvenue.gateways.fix.acceptor import session_settings
from jpvenue.protocols.fix.codec import fields
from jpvenue.protocols.fix.profiles import profile_of
from jpvenue.testing import Venue

_PATIENCE_SECONDS = 20


class Initiators(quickfix.Application):  # type: ignore[misc]
    """Driven by `poll`, so every callback runs on the caller's thread."""

    def __init__(
        self, venue: Venue, names: Sequence[str], dictionaries: Mapping[str, Path] | None = None
    ) -> None:
        super().__init__()
        odx = profile_of()
        self._ids = {
            name: quickfix.SessionID(odx.version.begin_string, name, venue.comp_id)
            for name in names
        }
        self._received: dict[str, list[dict[str, str]]] = {name: [] for name in names}
        self._awaited = set(names)
        defaults = {
            "ConnectionType": "initiator",
            "SocketConnectHost": venue.host,
            "SocketConnectPort": str(venue.ports["fix"]),
            "SocketNodelay": "Y",
            "HeartBtInt": "30",
            "NonStopSession": "Y",
        }
        paths = dict.fromkeys(names, odx.dictionary) | dict(dictionaries or {})
        own = ((self._ids[name], {"DataDictionary": paths[name]}) for name in names)
        settings = session_settings(defaults, own)
        self._initiator = quickfix.SocketInitiator(self, quickfix.MemoryStoreFactory(), settings)
        self._wait()

    def send(self, name: str, kind: str, body: Mapping[int, object]) -> None:
        message = quickfix.Message()
        message.getHeader().setField(quickfix.MsgType(kind))
        for tag, value in body.items():
            message.setField(tag, str(value))
        quickfix.Session.sendToTarget(message, self._ids[name])

    def collect(self, first: str | None = None) -> list[tuple[str, dict[str, str]]]:
        """All that has arrived, once `first` and then every session has answered a TestRequest."""
        for names in ([first] if first else [], list(self._ids)):
            self._awaited = set(names)
            for name in names:
                self.send(name, "1", {112: "caught-up"})
            self._wait()
        arrived = [(name, each) for name, messages in self._received.items() for each in messages]
        self._received = {name: [] for name in self._ids}
        return arrived

    def close(self) -> None:
        for name in self._ids:
            self.send(name, "5", {})
        self._initiator.stop(True)

    def fromApp(self, message: Any, session_id: Any) -> None:
        self._received[_name(session_id)].append(fields(message.toString()))

    def fromAdmin(self, message: Any, session_id: Any) -> None:
        if fields(message.toString()).get("112") == "caught-up":
            self._awaited.discard(_name(session_id))

    def onLogon(self, session_id: Any) -> None:
        self._awaited.discard(_name(session_id))

    def _ignore(self, *arguments: Any) -> None:
        pass

    toAdmin = toApp = onCreate = onLogout = _ignore

    def _wait(self) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while self._awaited:
            if time.monotonic() > deadline:
                raise VenueError(f"no answer came to {', '.join(sorted(self._awaited))}")
            self._initiator.poll()
            time.sleep(0.001)


def _name(session_id: Any) -> str:
    return str(session_id.getSenderCompID().getValue())
