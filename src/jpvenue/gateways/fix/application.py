"""Joins one FIX session to the engine: its requests become commands, and reports go back."""

from collections.abc import Callable, Sequence
from datetime import date

from jpvenue.config.schema import Limits, Session
from jpvenue.core.commands import CancelOrders, Command
from jpvenue.core.orders import Route
from jpvenue.core.units import Instant
from jpvenue.gateways.fix.acceptor import QuickFixAcceptor
from jpvenue.gateways.fix.faults import Change, Faults
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.protocols.fix import codec, replies, requests, routing, stale
from jpvenue.protocols.fix.profiles import PROFILES
from jpvenue.protocols.fix.reports import BusinessReject, Reject, Report
from jpvenue.protocols.fix.sanitize import Message
from jpvenue.protocols.fix.session import Bounds, FixSession

# Its way back, and its command; or its reply, if the engine cannot give one.
Request = tuple[Route, Command | Reject | BusinessReject]


class FixApplication:
    def __init__(
        self,
        config: Session,
        limits: Limits,
        store: JournalStore,
        carry_out: Callable[["FixApplication", list[Request]], None],
    ) -> None:
        self.out = store
        self.throttle = Throttle(limits.messages_per_second)
        self.session = FixSession(store, self, self._new_acceptor, _bounds(limits))
        self.faults = Faults(self.session, store)
        self._sequencer, self._carry_out = store.sequencer, carry_out
        self._day_began: Instant = 0
        self.way_back: Route = ()  # of the request being answered, until it has its reply
        self.configure(config, limits)

    def configure(self, config: Session, limits: Limits) -> None:
        self.config, self.profile = config, PROFILES[config.dialect]
        self.session.bounds = _bounds(limits)
        self.throttle.per_second = limits.messages_per_second

    def _new_acceptor(self) -> QuickFixAcceptor:
        return QuickFixAcceptor(self.out.envelope, self.profile)

    def send(self, report: Report, route: Route = ()) -> None:
        layouts, header = self.profile.layouts, ""
        if route := self.way_back or route:
            self.way_back, header = (), codec.encode(route)
        if not self.faults.armed:
            self.out.post(report.type, header + layouts[type(report)].encode(report))
            return
        for more, each in self.faults.in_place_of(report):
            self.out.post(each.type, more + header + layouts[type(each)].encode(each))

    def follow_day(self, began: Instant) -> None:
        """`began` is when the venue's trading day did, by the wall clock."""
        self._day_began = began
        if self.out.position.day < self._sequencer.day:
            self.enter_day(self._sequencer.day, resets=self.config.sequence_reset == "daily")

    def enter_day(self, day: date, resets: bool) -> None:
        self.session.start_day(resets)
        self.out.position.day = day
        self.out.save()

    def start_afresh(self) -> None:
        """As if its client had never logged on. What it was not sent stays only in the log."""
        position = self.out.position
        if self.session.peer is None and (position.next_in, position.next_out) != (1, 1):
            self.session.set_numbers(1, 1)
            self.out.forget_unwritten()

    def cancel_if_asked(self) -> None:
        blotter = self._sequencer.engine.ledger.blotters.get(self.config.id)
        if self.config.cancel_on_disconnect and blotter is not None and blotter.open:
            self._sequencer.execute(CancelOrders("disconnect", session=self.config.id))

    # What the session tells it

    def on_logon(self) -> None:
        if self.config.enters_orders:
            market = self._sequencer.engine.markets[self.config.market]
            self.send(replies.session_status(market.status()))

    def on_disconnect(self, peer: Connection, reason: str) -> None:
        peer.stop_listening(reason)
        self.out.then(lambda: peer.close(reason))
        self._sequencer.submit_next(self.cancel_if_asked)  # a deadline passes outside any job

    def on_requests(self, messages: Sequence[Message]) -> None:
        allowed = self.throttle.allowance(len(messages))
        translated = [self._translate(m, at < allowed) for at, m in enumerate(messages)]
        if not self.faults.armed:
            self._carry_out(self, translated)
            return
        for route, request in translated:
            if isinstance(request, Change):
                request = self.faults.before(request, route, self.send)
            self._carry_out(self, [(route, request)])

    def _translate(self, message: Message, is_allowed: bool) -> Request:
        config, fields, route = self.config, message.fields, routing.way_back(message.fields)
        if config.protocol != "fix" or message.kind not in requests.REQUEST_TYPES:
            why = "only D, F, G and H are taken" if config.enters_orders else "it is read-only"
            return route, replies.unsupported_type(message.number, message.kind, why)
        fault = None if is_allowed else self.throttle.problem
        if self._day_began and requests.is_resent(fields) and self._is_stale(message):
            fault = stale.STALE  # the engine still answers one that it knows with its status
        elif self.throttle.injected and message.kind == "D":
            fault = self.throttle.take_injected()
        try:
            return route, requests.to_command(fields, config.id, config.capacity, route, fault)
        except requests.Unanswerable as error:
            return route, Reject(message.number, error.tag, message.kind, error.reason, error.text)

    def _is_stale(self, request: Message) -> bool:
        blotter = self._sequencer.engine.ledger.blotters[self.config.id]
        day_began = self._day_began + self.session.clock_skew
        return stale.is_stale(request.fields, day_began, blotter.recent, blotter.has_ordered_today)


def _bounds(limits: Limits) -> Bounds:
    return Bounds(limits.gap_bytes, limits.resend_seconds)
