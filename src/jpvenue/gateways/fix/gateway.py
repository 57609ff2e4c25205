"""All FIX sessions: their making, their day, and their time."""

import asyncio
import time

from jpvenue.config.schema import Config, Session
from jpvenue.core.units import Instant, instant
from jpvenue.gateways.fix.admission import Admission
from jpvenue.gateways.fix.application import FixApplication
from jpvenue.gateways.fix.connection import FixConnection
from jpvenue.gateways.fix.dispatch import Dispatcher
from jpvenue.gateways.fix.inquiries import Inquiries
from jpvenue.gateways.fix.market_data import MarketData
from jpvenue.gateways.fix.statuses import Statuses
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Connection
from jpvenue.journal.store import LocalJournal
from jpvenue.runtime.sequencer import Sequencer

_TICK_SECONDS = 0.1
_STALL_SECONDS = 1.0  # after a longer one, what the clients sent meanwhile is still unread


class FixGateway:
    def __init__(
        self, config: Config, sequencer: Sequencer, journal: LocalJournal, access: AccessControl
    ) -> None:
        self.connections: set[Connection] = set()
        self.applications: dict[str, FixApplication] = {}
        self._sequencer, self._journal = sequencer, journal
        # With those that were removed, whose last numbers may not be stored yet.
        self._ever_made: dict[str, FixApplication] = {}
        self._admission = Admission(
            config.comp_id, self.applications, access, sequencer, journal.reader
        )
        # When the present trading day began, by the wall clock. The first has no day before it.
        days = list(journal.reader.days().values())
        self._rolled_at = (
            journal.reader.wall_of(days[-1].start) if days and days[-1].start > 1 else 0
        )
        self._dispatcher = Dispatcher(sequencer, self._day_started)
        self.market_data = MarketData(sequencer, journal.reader)
        self._statuses = Statuses(sequencer)
        self.configure(config)
        self._set_timer()

    def configure(self, config: Config) -> None:
        self._config = config
        self.applications.clear()
        self.applications |= {
            s.id: self._application_of(s) for s in config.sessions if s.speaks_fix
        }
        self._dispatcher.serve(self.applications)

    def _application_of(self, session: Session) -> FixApplication:
        config = self._config
        if (known := self._ever_made.get(session.id)) is not None:
            known.configure(session, config.limits)
            return known
        store = JournalStore(config.comp_id, session, self._sequencer, self._journal)
        inquiries = Inquiries(store, self.market_data, self._statuses)
        made = FixApplication(session, config.limits, store, inquiries, self._dispatcher.carry_out)
        return self._ever_made.setdefault(session.id, made)

    def new_connection(self) -> FixConnection:
        limits = self._config.limits
        return FixConnection(self._admission, self._sequencer, limits, self.connections)

    def follow_day(self) -> None:
        """Bring each session into the venue's trading day."""
        is_real = self._sequencer.clock.mode == "real"
        began: Instant = instant(self._sequencer.day) if is_real else self._rolled_at
        for application in self.applications.values():
            application.follow_day(began)

    def _day_started(self) -> None:
        is_first_day = self._sequencer.batch.id == 1
        self._rolled_at = 0 if is_first_day else time.time_ns()
        self.follow_day()

    def resume(self) -> None:
        """A restart counts as a disconnect."""
        self.follow_day()
        for application in self.applications.values():
            application.cancel_if_asked()

    def stop(self) -> None:
        self._admission.is_open = False
        sessions = [application.session for application in self.applications.values()]
        for session in sessions:
            session.begin_logout("The venue is stopping")
        for connection in self.connections - {session.peer for session in sessions}:
            connection.abort("the venue is stopping")

    def save_news(self) -> None:
        for application in self._ever_made.values():
            application.out.unwritten.save_news()

    def close(self) -> None:
        self._timer.cancel()

    def _set_timer(self) -> None:
        loop = asyncio.get_running_loop()
        self._timer = loop.call_later(_TICK_SECONDS, self._tick, time.monotonic())

    def _tick(self, since: float) -> None:
        self._set_timer()
        seconds = time.monotonic() - since
        for application in self._ever_made.values():
            if (peer := application.session.peer) is not None:
                application.session.tick(seconds, not peer.backlog and seconds < _STALL_SECONDS)
        self.market_data.look_at_slow_readers()
