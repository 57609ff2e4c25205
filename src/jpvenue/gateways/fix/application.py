"""Joins one FIX session to the engine: its requests become commands, and reports go back."""

from collections.abc import Callable, Sequence

from jpvenue.config.schema import Limits, Session
from jpvenue.core.commands import CancelOrders, Command
from jpvenue.core.orders import Route
from jpvenue.core.units import Instant
from jpvenue.gateways.fix.acceptor import QuickFixAcceptor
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
        body = self.profile.layouts[type(report)].encode(report)
        if route := self.way_back or route:
            self.way_back, body = (), codec.encode(route) + body
        self.out.post(report.type, body)

    def follow_day(self, began: Instant) -> None:
        """`began` is when the venue's trading day did, by the wall clock."""
        self._day_began = began
        if self.out.position.day != self._sequencer.day:
            self.session.start_day(resets=self.config.sequence_reset == "daily")
            self.out.position.day = self._sequencer.day
            self.out.save()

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
        self._carry_out(self, [self._translate(m, at < allowed) for at, m in enumerate(messages)])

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
