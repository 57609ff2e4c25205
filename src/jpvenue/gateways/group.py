"""All of a venue's gateways, started, configured and stopped together."""

import asyncio
from collections.abc import Callable, Mapping
from typing import Any

from jpvenue.config.passwords import PasswordHash
from jpvenue.config.schema import Config, Session
from jpvenue.gateways.fix.application import FixApplication
from jpvenue.gateways.fix.gateway import FixGateway
from jpvenue.gateways.fix.market_data import MarketData
from jpvenue.gateways.itch.feed import Feed
from jpvenue.gateways.itch.gateway import ItchGateway
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.refusals import LastRefusals
from jpvenue.gateways.net.soup import Service, SoupConnection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.gateways.ouch.account import Account
from jpvenue.gateways.ouch.gateway import OuchGateway
from jpvenue.journal.store import LocalJournal
from jpvenue.runtime.sequencer import Sequencer

_NEWS_SECONDS = 0.1


class Gateways:
    def __init__(self, config: Config, sequencer: Sequencer, journal: LocalJournal) -> None:
        self.access = access = AccessControl(config, sequencer, journal.reader)
        self.itch = ItchGateway(config, sequencer, journal.reader, access)
        self.ouch = OuchGateway(config, sequencer, journal, access)
        self.fix = FixGateway(config, sequencer, journal, access)
        self.feeds: dict[str, Feed | MarketData] = {f.halt.feed: f for f in self.itch.feeds}
        self.feeds[self.fix.market_data.halt.feed] = self.fix.market_data
        self._sessions = config.sessions
        self._refusals = LastRefusals(sequencer, journal.reader)
        self._refusals.sessions = {session.id for session in config.sessions}
        self._services: dict[str, Service] = {"ouch": self.ouch, **self.itch.services}
        # By the name of the port under `listen`.
        self.protocols: dict[str, Callable[[], Connection]] = {"fix": self.fix.new_connection}
        self.protocols |= {name: each.new_connection for name, each in self._services.items()}
        self._save_news()

    @property
    def connections(self) -> set[Connection]:
        return self.fix.connections.union(*(each.connections for each in self._services.values()))

    def resume(self) -> None:
        """The feeds first, so that they tell of the cancels that a restart brings."""
        self.itch.resume()
        self.ouch.resume()
        self.fix.resume()

    def configure(self, config: Config, hashes: Mapping[str, PasswordHash]) -> None:
        """Only a client whose session has gone, or has become another, is disconnected."""
        after = {session.id: session for session in config.sessions}
        for session in self._sessions:
            if (new := after.get(session.id)) is None:
                self._disconnect_now(session, "The operator has removed the session")
            elif new.role != session.role:
                version = f" to FIX {new.fix_version}" * (new.fix_version != session.fix_version)
                self._disconnect_now(session, f"The operator has changed the session{version}")
        self._sessions, self.access.hashes = config.sessions, hashes
        self._refusals.sessions = after
        for gateway in (self.itch, self.ouch, self.fix):
            gateway.configure(config)
        self.ouch.follow_day()
        self.fix.follow_day()
        for connection in self.connections:
            connection.limits = config.limits

    def stop(self) -> None:
        """Begin to end every connection in good order."""
        self.fix.stop()
        for connection in self.connections:
            if isinstance(connection, SoupConnection):
                connection.end("the venue is stopping")

    def close(self) -> None:
        self._timer.cancel()
        self.itch.close()
        self.fix.close()

    def connections_of(self, session: Session) -> list[Connection]:
        """Those on which it is logged on."""
        if (application := self.fix.applications.get(session.id)) is None:
            return [*self._soup_connections_of(session)]
        fix = application.session
        return [fix.peer] if fix.peer is not None and fix.is_logged_on else []

    def throttle_of(self, session: Session) -> Throttle:
        return (self.fix.applications.get(session.id) or self.ouch.accounts[session.id]).throttle

    def clear_faults(self, session: Session) -> None:
        for connection in self.connections_of(session):
            connection.delay = 0
            connection.fall_silent(0)
        if session.speaks_fix:
            self.fix.applications[session.id].faults.clear()
        if session.enters_orders:
            self.throttle_of(session).injected = None

    def disconnect(self, session: Session, reason: str) -> None:
        """What it has sent already is answered first."""
        for connection in self.connections_of(session):
            connection.end(reason)

    def describe(self, session: Session) -> dict[str, Any]:
        connections = self.connections_of(session)
        numbered: FixApplication | Account | None
        numbered = self.fix.applications.get(session.id) or self.ouch.accounts.get(session.id)
        idle = "disabled" if self.access.is_disabled(session.id) else "disconnected"
        refused_at, refusal = self._refusals.of(session.id)
        return {
            "id": session.id,
            "protocol": session.protocol,
            "participant": session.participant,
            "market": session.market if session.has_market else None,
            "fix_version": session.fix_version if session.speaks_fix else None,
            "state": "connected" if connections else idle,
            "address": " ".join(sorted(each.address for each in connections)) or None,
            "next_in": numbered and numbered.out.position.next_in,
            "next_out": numbered and numbered.out.position.next_out,
            "waiting": numbered and numbered.out.unwritten.count(),
            "last_refusal_time": refused_at,
            "last_refusal": refusal,
        }

    def _save_news(self) -> None:
        """Of what has been written to sockets."""
        self._timer = asyncio.get_running_loop().call_later(_NEWS_SECONDS, self._save_news)
        self.fix.save_news()
        self.ouch.save_news()

    def _disconnect_now(self, session: Session, reason: str) -> None:
        """A request that is still queued must not become an order that no session owns."""
        if (application := self.fix.applications.get(session.id)) is not None:
            application.session.log_out(reason)
        for connection in self._soup_connections_of(session):
            connection.disconnect(reason)

    def _soup_connections_of(self, session: Session) -> list[SoupConnection]:
        soup = (each for each in self.connections if isinstance(each, SoupConnection))
        return [c for c in soup if c.user and c.user.id == session.id and not c.disconnected]
