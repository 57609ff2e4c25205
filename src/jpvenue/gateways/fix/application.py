"""Joins one FIX session to the engine: its requests become commands, and reports go back."""

from collections.abc import Callable, Sequence
from datetime import date
from functools import partial

from jpvenue.config.schema import Limits, Session
from jpvenue.core.commands import CancelOrders, Command
from jpvenue.core.orders import Route
from jpvenue.core.problems import Problem
from jpvenue.core.units import Instant
from jpvenue.gateways.fix.acceptor import QuickFixAcceptor
from jpvenue.gateways.fix.faults import Change, Faults
from jpvenue.gateways.fix.inquiries import Inquiries
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.protocols.fix import admin, codec, replies, requests, routing, stale
from jpvenue.protocols.fix.market import instruments
from jpvenue.protocols.fix.market import requests as market_requests
from jpvenue.protocols.fix.parsing import Unanswerable
from jpvenue.protocols.fix.reports import Reject, Report
from jpvenue.protocols.fix.sanitize import Message
from jpvenue.protocols.fix.session import Bounds, FixSession

# Its way back, and its command; or what will answer it, if the engine cannot.
Request = tuple[Route, Command | Callable[[], None]]


class FixApplication:
    def __init__(
        self,
        config: Session,
        limits: Limits,
        store: JournalStore,
        inquiries: Inquiries,
        carry_out: Callable[["FixApplication", list[Request]], None],
    ) -> None:
        self.out, self.inquiries = store, inquiries
        self.throttle = Throttle(limits.messages_per_second)
        self.session = FixSession(store, self, self._new_acceptor, _bounds(limits))
        self.faults = Faults(self.session, store)
        self._sequencer, self._carry_out = store.sequencer, carry_out
        self._day_began: Instant = 0
        self._has_answered_at_length = False
        self.way_back: Route = ()  # of the request being answered, until it has its reply
        self.configure(config, limits)

    def configure(self, config: Session, limits: Limits) -> None:
        self.config, self._taken = config, _requests_taken(config)
        self.out.configure(config)
        self.session.bounds = _bounds(limits)
        self.throttle.per_second = limits.messages_per_second
        self.inquiries.limit = limits.subscriptions

    def _new_acceptor(self) -> QuickFixAcceptor:
        return QuickFixAcceptor(self.out.envelope, self.out.profile)

    def send(self, report: Report, route: Route = ()) -> None:
        header = ""
        if route := self.way_back or route:
            self.way_back, header = (), codec.encode(route)
        if not self.faults.armed:
            self.out.report(report, header)
            return
        for more, each in self.faults.in_place_of(report):
            self.out.report(each, more + header)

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
            self.out.unwritten.give_up()

    def cancel_if_asked(self) -> None:
        blotter = self._sequencer.engine.ledger.blotters.get(self.config.id)
        if self.config.cancel_on_disconnect and blotter is not None and blotter.open:
            self._sequencer.execute(CancelOrders("disconnect", session=self.config.id))

    # What the session tells it

    def wants_a_pause(self) -> bool:
        answered, self._has_answered_at_length = self._has_answered_at_length, False
        return answered

    def on_logon(self) -> None:
        self.inquiries.end_all()
        if self.config.enters_orders:
            market = self._sequencer.engine.markets[self.config.market]
            self.out.report(instruments.session_status(market.status()), "")

    def on_test_request(self) -> None:
        self._has_answered_at_length = self.inquiries.catch_up()

    def on_resend(self) -> None:
        self.inquiries.start_again()

    def on_disconnect(self, peer: Connection, reason: str) -> None:
        self.inquiries.end_all()
        peer.stop_listening(reason)
        self.out.then(lambda: peer.close(reason))
        self._sequencer.submit_next(self.cancel_if_asked)  # a deadline passes outside any job

    def on_requests(self, messages: Sequence[Message]) -> None:
        self._has_answered_at_length = messages[-1].kind in admin.LONG_REQUESTS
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
        if message.kind not in self._taken:
            rejection = replies.unsupported_type(
                message.number, message.kind, self._what_is_taken()
            )
            return route, partial(self.send, rejection)
        version, fault = self.out.profile.version, None if is_allowed else self.throttle.problem
        try:
            if "1128" in fields:
                requests.check_application(fields["1128"], version)
            if message.kind in market_requests.TYPES:
                return (), partial(self._inquire, message, route, fault)
            if self._day_began and requests.is_resent(fields) and self._is_stale(message):
                fault = stale.STALE  # the engine still answers one that it knows with its status
            elif self.throttle.injected and message.kind == "D":
                fault = self.throttle.take_injected()
            return route, requests.to_command(
                message, version, config.id, config.capacity, route, fault
            )
        except Unanswerable as error:
            return route, partial(self.send, _reject(message, error))

    def _what_is_taken(self) -> str:
        taken = f"only {', '.join(self._taken)} are taken"
        if self.config.enters_orders:
            return taken
        return f"it is read-only, and {taken}" if self._taken else "it is read-only"

    def _inquire(self, message: Message, route: Route, throttled: Problem | None) -> None:
        if (peer := self.session.peer) is None or peer.ending:  # no one would read the answer
            return
        market = self._sequencer.engine.markets[self.config.market]
        try:
            inquiry = market_requests.Inquiry(message, market)
            self.inquiries.answer(inquiry, codec.encode(route), throttled)
        except Unanswerable as error:
            self.send(_reject(message, error), route)

    def _is_stale(self, request: Message) -> bool:
        blotter = self._sequencer.engine.ledger.blotters[self.config.id]
        day_began = self._day_began + self.session.clock_skew
        recent = blotter.mass_cancels if request.kind == admin.MASS_CANCEL else blotter.recent
        return stale.is_stale(request.fields, day_began, recent, blotter.has_ordered_today)


def _requests_taken(session: Session) -> tuple[str, ...]:
    offered = session.profile.requests if session.has_market else ()
    return tuple(each for each in offered if session.enters_orders or each in market_requests.TYPES)


def _bounds(limits: Limits) -> Bounds:
    return Bounds(limits.gap_bytes, limits.resend_seconds)


def _reject(message: Message, error: Unanswerable) -> Reject:
    return Reject(message.number, error.tag, message.kind, error.reason, error.text)
