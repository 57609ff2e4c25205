"""All of a venue's gateways, started and stopped together."""

from collections.abc import Callable
from typing import Any

from jpvenue.config.schema import Config, Session
from jpvenue.gateways.fix.gateway import FixGateway
from jpvenue.gateways.itch.gateway import ItchGateway
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.soup import Service, SoupConnection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.gateways.ouch.gateway import OuchGateway
from jpvenue.journal.store import LocalJournal
from jpvenue.runtime.sequencer import Sequencer


class Gateways:
    def __init__(self, config: Config, sequencer: Sequencer, journal: LocalJournal) -> None:
        self.access = access = AccessControl(config.sessions, sequencer, journal.reader)
        self.itch = ItchGateway(config, sequencer, journal.reader, access)
        self.ouch = OuchGateway(config, sequencer, journal.reader, access)
        self.fix = FixGateway(config, sequencer, journal, access)
        self._services: dict[str, Service] = {"ouch": self.ouch, **self.itch.services}
        # By the name of the port under `listen`.
        self.protocols: dict[str, Callable[[], Connection]] = {"fix": self.fix.new_connection}
        self.protocols |= {name: each.new_connection for name, each in self._services.items()}

    @property
    def connections(self) -> set[Connection]:
        return self.fix.connections.union(
            *(service.connections for service in self._services.values())
        )

    def resume(self) -> None:
        """The feeds first, so that they tell of the cancels that a restart brings."""
        self.itch.resume()
        self.ouch.resume()
        self.fix.resume()

    def stop(self) -> None:
        """Begin to end every connection in good order."""
        self.fix.stop()
        for connection in self.connections:
            if isinstance(connection, SoupConnection):
                connection.end("the venue is stopping")

    def close(self) -> None:
        self.itch.close()
        self.fix.close()

    def connections_of(self, session: Session) -> list[Connection]:
        """Those on which it is logged on."""
        if fix := self.fix.sessions.get(session.id):
            return [fix.connection] if fix.connection and fix.logged_on else []
        soup = (
            connection for connection in self.connections if isinstance(connection, SoupConnection)
        )
        return [
            connection
            for connection in soup
            if connection.user is session and not connection.disconnected
        ]

    def throttle_of(self, session: Session) -> Throttle:
        return (self.fix.sessions.get(session.id) or self.ouch.accounts[session.id]).throttle

    def disconnect(self, session: Session, reason: str) -> None:
        for connection in self.connections_of(session):
            connection.end(reason)

    def describe(self, session: Session) -> dict[str, Any]:
        connections = self.connections_of(session)
        numbered = self.fix.sessions.get(session.id) or self.ouch.accounts.get(session.id)
        idle = "disabled" if session.id in self.access.disabled else "disconnected"
        return {
            "id": session.id,
            "protocol": session.protocol,
            "participant": session.participant,
            "market": session.market if session.enters_orders else None,
            "state": "connected" if connections else idle,
            "address": " ".join(sorted(connection.address for connection in connections)) or None,
            "next_in": numbered and numbered.out.position.next_in,
            "next_out": numbered and numbered.out.position.next_out,
        }
