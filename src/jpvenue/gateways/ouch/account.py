"""An OUCH account, and the series of its replies."""

from dataclasses import dataclass
from functools import partial

from jpvenue.config.schema import Session
from jpvenue.gateways.net.series import Series
from jpvenue.gateways.net.soup import SoupConnection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.gateways.net.unwritten import Unwritten
from jpvenue.journal.records import Span
from jpvenue.journal.store import LocalJournal
from jpvenue.protocols.notes import VENUE_DIED
from jpvenue.protocols.soup.packets import Login
from jpvenue.runtime.sequencer import Action, Sequencer


class Replies(Series):
    """Unlike a feed, it has one reader, so the log can say what that reader has been sent."""

    def __init__(self, user: str, sequencer: Sequencer, journal: LocalJournal) -> None:
        super().__init__(f"ouch:{user}", sequencer, journal.reader)
        self.unwritten = Unwritten(self, journal.receipts)
        if self.position.is_connected:
            self.note(VENUE_DIED)
            self._keep_presence()

    def join(self, connection: SoupConnection, login: Login) -> None:
        super().join(connection, login)
        if self.is_current(login) and 0 < login.sequence <= self.position.next_out:
            # The client has all before it, even if a crash kept that from being noted.
            self.unwritten.strike((self.position.epoch, 0, login.sequence - 1))
        self._keep_presence()

    def leave(self, connection: SoupConnection) -> None:
        super().leave(connection)
        self._keep_presence()

    def _keep_presence(self) -> None:
        self.position.is_connected = bool(self.members)
        self.sequencer.touch(self)

    def begin(self) -> None:
        super().begin()
        self.unwritten.give_up()

    def cut_off(self, span: Span, is_kept: bool) -> None:
        self.unwritten.add(span)

    def once_written(self, span: Span) -> Action:
        return partial(self.unwritten.written, span)


@dataclass
class Account:
    """`out.position.next_in` is the lowest token that is not stale."""

    config: Session
    out: Replies
    throttle: Throttle

    @property
    def connection(self) -> SoupConnection | None:
        return next(iter(self.out.members), None)
