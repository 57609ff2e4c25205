"""The feeds that the configuration asks for."""

import secrets
from contextlib import ExitStack

from jpvenue.config.exposure import allows
from jpvenue.config.schema import DATAGRAM_PORT, Config, Session
from jpvenue.gateways.itch.feed import Feed
from jpvenue.gateways.itch.mold import MoldRequests, MoldSender
from jpvenue.gateways.itch.services import FeedService, Glimpse
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.series import Series
from jpvenue.journal.reader import JournalReader
from jpvenue.protocols.itch.dialects import Dialect, Equities, Tokens
from jpvenue.runtime.sequencer import Sequencer


class ItchGateway:
    def __init__(
        self, config: Config, sequencer: Sequencer, reader: JournalReader, access: AccessControl
    ) -> None:
        self._sequencer, self._reader = sequencer, reader
        self._config = config
        self._opened = ExitStack()
        # For the operator's own tools, which find it in the data folder.
        self.own_user = Session("*", "itch", password=secrets.token_hex(5))
        ports, self.feeds = config.listen.ports(), list[Feed]()
        self.services: dict[str, FeedService] = {}
        wanted = bool(config.mold or ports.keys() & {"itch", "glimpse", "mold_request"})
        if equities := self._feed(Equities, wanted):
            self.services["itch"] = FeedService("itch", equities, config.limits, access)
            self.services["glimpse"] = Glimpse("glimpse", equities, config.limits, access)
            if config.mold:
                self._opened.callback(MoldSender(config.mold, equities.out).close)
        if tokens := self._feed(Tokens, "start_itch" in ports):
            self.services["start_itch"] = FeedService("start_itch", tokens, config.limits, access)

    def configure(self, config: Config) -> None:
        self._config = config
        users = [self.own_user, *(each for each in config.sessions if each.protocol == "itch")]
        for service in self.services.values():
            service.serve(users, config.limits)

    def new_request_server(self) -> MoldRequests:
        return MoldRequests(self.services["itch"].feed.out, self._may_request)

    def _may_request(self, host: str) -> bool:
        return allows(self._config.allowed_on(DATAGRAM_PORT), host)

    def resume(self) -> None:
        for feed in self.feeds:
            feed.resume()

    def close(self) -> None:
        self._opened.close()

    def _feed(self, dialect: type[Dialect], wanted: bool) -> Feed | None:
        """A feed that has begun today goes on, port or no port, so that it never has a hole."""
        name = dialect.market_name
        out = Series(f"feed:{name}", self._sequencer, self._reader)
        if not (wanted or out.is_begun):
            return None
        self.feeds.append(Feed(dialect(self._sequencer.engine.markets[name]), out))
        return self.feeds[-1]
