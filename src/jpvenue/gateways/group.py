"""All of a venue's gateways, started and stopped together."""

from collections.abc import Callable
from typing import Any

from jpvenue.config.schema import Config, Session
from jpvenue.gateways.access import Gate
from jpvenue.gateways.fix.gateway import FixGateway
from jpvenue.gateways.itch.gateway import ItchGateway
from jpvenue.gateways.link import Link
from jpvenue.gateways.liquidity import Liquidity
from jpvenue.gateways.ouch.gateway import OuchGateway
from jpvenue.gateways.soup.connection import Service, SoupConnection
from jpvenue.gateways.throttle import Throttle
from jpvenue.journal.store import LocalJournal
from jpvenue.runtime.sequencer import Sequencer


class Gateways:
    def __init__(self, config: Config, sequencer: Sequencer, journal: LocalJournal) -> None:
        self.gate = gate = Gate(config.sessions, sequencer, journal.reader)
        self.itch = ItchGateway(config, sequencer, journal.reader, gate)
        self.ouch = OuchGateway(config, sequencer, journal.reader, gate)
        self.fix = FixGateway(config, sequencer, journal, gate)
        self.liquidity = Liquidity(config.liquidity_seed, sequencer)
        self._services: dict[str, Service] = {"ouch": self.ouch, **self.itch.services}
        # By the name of the port under `listen`.
        self.protocols: dict[str, Callable[[], Link]] = {"fix": self.fix.new_connection}
        self.protocols |= {name: each.new_connection for name, each in self._services.items()}

    @property
    def links(self) -> set[Link]:
        return self.fix.links.union(*(service.links for service in self._services.values()))

    def resume(self) -> None:
        """The feeds first, so that they tell of the cancels that a restart brings."""
        self.itch.resume()
        self.ouch.resume()
        self.fix.resume()

    def stop(self) -> None:
        """Begin to end every connection in good order."""
        self.fix.stop()
        for link in self.links:
            if isinstance(link, SoupConnection):
                link.end("the venue is stopping")

    def close(self) -> None:
        self.itch.close()
        self.fix.close()

    def links_of(self, session: Session) -> list[Link]:
        """Those on which it is logged on."""
        if fix := self.fix.sessions.get(session.id):
            return [fix.link] if fix.link and fix.logged_on else []
        soup = (link for link in self.links if isinstance(link, SoupConnection))
        return [link for link in soup if link.user is session and not link.parted]

    def throttle_of(self, session: Session) -> Throttle:
        return (self.fix.sessions.get(session.id) or self.ouch.accounts[session.id]).throttle

    def disconnect(self, session: Session, reason: str) -> None:
        for link in self.links_of(session):
            link.end(reason)

    def describe(self, session: Session) -> dict[str, Any]:
        links = self.links_of(session)
        numbered = self.fix.sessions.get(session.id) or self.ouch.accounts.get(session.id)
        idle = "disabled" if session.id in self.gate.disabled else "disconnected"
        return {
            "id": session.id,
            "protocol": session.protocol,
            "participant": session.participant,
            "market": session.market if session.enters_orders else None,
            "state": "connected" if links else idle,
            "address": " ".join(sorted(link.address for link in links)) or None,
            "next_in": numbered and numbered.out.position.next_in,
            "next_out": numbered and numbered.out.position.next_out,
        }
