"""All FIX sessions, and which of them hears of each event."""

import asyncio
from collections import defaultdict

from jpvenue.config.schema import Config
from jpvenue.core import events
from jpvenue.core.commands import Command
from jpvenue.gateways.fix.acceptor import Acceptor
from jpvenue.gateways.fix.connection import FixConnection
from jpvenue.gateways.fix.outbound import Outbound
from jpvenue.gateways.fix.session import FixSession
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.journal.store import LocalJournal
from jpvenue.protocols.fix import reports
from jpvenue.runtime.sequencer import Sequencer

_TIMER_SECONDS = 0.1
_ANNOUNCEMENTS = {events.ChangeRejected, events.MarketPhaseChanged, events.DayStarted}


class FixGateway:
    def __init__(
        self, config: Config, sequencer: Sequencer, journal: LocalJournal, access: AccessControl
    ) -> None:
        self.comp_id = config.comp_id
        self.access = access
        self.limits = config.limits
        self.sequencer = sequencer
        self.connections: set[Connection] = set()
        self.sessions: dict[str, FixSession] = {}
        self.stopping = False
        self._drop_copies: dict[str | None, list[FixSession]] = defaultdict(list)
        for each in config.sessions:
            if each.speaks_fix:
                out = Outbound(self.comp_id, each.id, sequencer, journal)
                session = FixSession(each, out, Throttle(self.limits.messages_per_second))
                self.sessions[each.id] = session
                if each.protocol == "drop_copy":
                    self._drop_copies[each.participant].append(session)
        # QuickFIX will not start without a session.
        self.acceptor = Acceptor(self.comp_id, self.sessions or ["(none)"], journal.folder)
        self._timer = asyncio.get_running_loop().call_later(_TIMER_SECONDS, self._tick)
        sequencer.publishers.append(self._publish)

    def new_connection(self) -> FixConnection:
        return FixConnection(self)

    def resume(self) -> None:
        """A restart counts as a disconnect."""
        for session in self.sessions.values():
            if session.out.position.day != self.sequencer.day:
                session.start_day()
            session.cancel_if_asked()

    def log_out(self, name: str, reason: str) -> None:
        if self.sessions[name].connection is not None:
            self.acceptor.log_out(name, reason)
            self.run_timers()

    def stop(self) -> None:
        self.stopping = True
        for name in self.sessions:
            self.log_out(name, "The venue is stopping")
        for connection in self.connections - {
            session.connection for session in self.sessions.values()
        }:
            connection.abort("the venue is stopping")

    def close(self) -> None:
        self._timer.cancel()
        self.acceptor.close()

    def run_timers(self) -> None:
        for client, text in self.acceptor.tick():
            if isinstance(connection := self.sessions[client].connection, FixConnection):
                connection.unprompted(text)

    def _tick(self) -> None:
        self._timer = asyncio.get_running_loop().call_later(_TIMER_SECONDS, self._tick)
        self.run_timers()
        for session in self.sessions.values():
            session.out.store_what_was_written()

    def _publish(self, command: Command, happened: list[events.Event]) -> None:
        for event in happened:
            if isinstance(event, events.OrderEvent):
                order = event.order
                if (
                    order.session not in self.sessions
                    and order.participant not in self._drop_copies
                ):
                    continue
            elif type(event) in _ANNOUNCEMENTS:
                self._announce(event)
                continue
            for execution in reports.executions(event):
                self._report(execution)

    def _report(self, execution: reports.Execution) -> None:
        order = execution.order
        if (owner := self.sessions.get(order.session)) is not None:
            owner.out.post("8", reports.execution_report(execution, owner.plain))
        for copy in self._drop_copies.get(order.participant, ()) if execution.is_copied else ():
            if execution.is_fill or not copy.config.fills_only:
                copy.out.post("8", reports.execution_report(execution, copy.plain, drop_copy=True))

    def _announce(self, event: events.Event) -> None:
        match event:
            case events.ChangeRejected() if event.session in self.sessions:
                session = self.sessions[event.session]
                session.out.post("9", reports.change_reject(event, session.plain))
            case events.MarketPhaseChanged():
                for session in self.sessions.values():
                    config = session.config
                    if session.logged_on and config.enters_orders and config.market == event.market:
                        session.out.post("h", reports.session_status(event))
            case events.DayStarted():
                for session in self.sessions.values():
                    session.start_day()
