"""The SoupBinTCP ports of a feed: the feed itself, and GLIMPSE."""

from collections.abc import Iterator
from copy import copy
from itertools import islice

from jpvenue.config.schema import Limits, Session
from jpvenue.core.faults import FeedFault, blaming
from jpvenue.core.orders import Order
from jpvenue.core.units import SECOND, since_midnight
from jpvenue.gateways.itch.feed import Feed
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Chunk
from jpvenue.gateways.net.soup import NoSuchSession, Service, SoupConnection
from jpvenue.protocols.itch import messages
from jpvenue.protocols.soup import packets
from jpvenue.protocols.soup.packets import Login

_MESSAGES_IN_A_CHUNK = 2000


class FeedService(Service):
    def __init__(self, name: str, feed: Feed, limits: Limits, access: AccessControl) -> None:
        super().__init__(name, feed.out.sequencer, limits, access)
        self.feed = feed

    def admit(self, connection: SoupConnection, user: Session, login: Login) -> None:
        self._check_not_halted()
        self.feed.out.join(connection, login)

    def _check_not_halted(self) -> None:
        if reason := self.feed.halt.reason:
            raise NoSuchSession(f"the feed is halted by a fault ({reason})")

    def disconnect(self, connection: SoupConnection) -> None:
        self.feed.out.leave(connection)


class Glimpse(FeedService):
    """Each login gets the books as they stand, and the ITCH number to go on from."""

    def admit(self, connection: SoupConnection, user: Session, login: Login) -> None:
        self._check_not_halted()
        if not self.feed.out.is_current(login):
            raise NoSuchSession("GLIMPSE has only the current session")
        with blaming(FeedFault(self.feed.dialect.name)):
            self._send_snapshot(connection)

    def _send_snapshot(self, connection: SoupConnection) -> None:
        out, dialect = self.feed.out, self.feed.dialect
        now, listings = self.sequencer.now, dialect.market.listings.values()
        head = [messages.Seconds(since_midnight(now) // SECOND), *dialect.header(now)]
        head += [message for listing in listings for message in dialect.image(listing)]
        orders = list(map(copy, self.feed.shown_orders()))
        opening = packets.Accepted(str(out.position.epoch), 1).encode()
        opening += packets.sequenced(message.encode() for message in head)
        end = messages.EndOfSnapshot(out.position.next_out)

        def start() -> None:
            connection.write(opening)
            connection.play(self._chunks(now % SECOND, iter(orders)))
            connection.write(packets.sequenced([end.encode()]))

        self.sequencer.after_commit(start)

    def _chunks(self, nanos: int, orders: Iterator[Order]) -> Iterator[Chunk]:
        while some := list(islice(orders, _MESSAGES_IN_A_CHUNK)):
            yield packets.sequenced(self.feed.added(nanos, order) for order in some), None
