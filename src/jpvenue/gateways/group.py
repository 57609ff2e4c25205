"""All of a venue's gateways, started and stopped together."""

from collections.abc import Callable
from typing import Any

from jpvenue.config.schema import Config
from jpvenue.gateways.fix.gateway import FixGateway
from jpvenue.gateways.link import Link
from jpvenue.journal.store import LocalJournal
from jpvenue.runtime.sequencer import Sequencer


class Gateways:
    def __init__(self, config: Config, sequencer: Sequencer, journal: LocalJournal) -> None:
        self.fix = FixGateway(config, sequencer, journal)
        # By the name of the port under `listen`.
        self.protocols: dict[str, Callable[[], Link]] = {"fix": self.fix.new_connection}

    @property
    def links(self) -> set[Link]:
        return set(self.fix.links)

    def resume(self) -> None:
        self.fix.resume()

    def stop(self) -> None:
        """Begin to end every connection in good order."""
        self.fix.stop()

    def close(self) -> None:
        self.fix.close()

    def describe(self) -> list[dict[str, Any]]:
        return [
            {
                "id": session.config.id,
                "protocol": session.config.protocol,
                "participant": session.config.participant,
                "market": session.config.market if session.config.enters_orders else None,
                "state": "connected" if session.logged_on else "disconnected",
                "address": session.link.address if session.link else None,
                "next_in": session.out.position.next_in,
                "next_out": session.out.position.next_out,
            }
            for session in self.fix.sessions.values()
        ]
