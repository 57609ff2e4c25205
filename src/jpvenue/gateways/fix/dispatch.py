"""Which FIX sessions hear of each event."""

from collections import defaultdict
from collections.abc import Callable

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.gateways.fix.application import FixApplication, Request
from jpvenue.journal.records import Step
from jpvenue.protocols.fix import replies
from jpvenue.protocols.fix.market import instruments
from jpvenue.protocols.fix.reports import ExecutionReport
from jpvenue.runtime.sequencer import Sequencer

_ANNOUNCEMENTS = {
    events.ChangeRejected,
    events.MassCancelAnswered,
    events.MarketPhaseChanged,
    events.DayStarted,
}


class Dispatcher:
    def __init__(self, sequencer: Sequencer, day_started: Callable[[], None]) -> None:
        self._sequencer, self._day_started = sequencer, day_started
        self._applications: dict[str, FixApplication] = {}
        self._drop_copies: dict[str | None, list[FixApplication]] = {}
        self._is_carrying_out = False
        sequencer.publishers.append(self._publish)

    def serve(self, applications: dict[str, FixApplication]) -> None:
        self._applications, self._drop_copies = applications, defaultdict(list)
        for each in applications.values():
            if each.config.protocol == "drop_copy":
                self._drop_copies[each.config.participant].append(each)

    def carry_out(self, sender: FixApplication, requests: list[Request]) -> None:
        """It reports on these itself, since each reply goes back the way that its request came."""
        self._is_carrying_out = True
        steps = iter(self._sequencer.execute_all([r for _, r in requests if not callable(r)]))
        self._is_carrying_out = False
        for route, request in requests:
            sender.way_back = route
            if callable(request):
                request()
            else:
                self._tell(next(steps).events)
        sender.way_back = ()

    def _publish(self, steps: list[Step]) -> None:
        if not self._is_carrying_out:
            self._tell([event for step in steps for event in step.events])

    def _tell(self, happened: list[events.Event]) -> None:
        for event in happened:
            if isinstance(event, events.OrderEvent):
                if not self._has_audience(event.order):
                    continue
            elif type(event) is events.Traded:
                if not (self._has_audience(event.buy) or self._has_audience(event.sell)):
                    continue
            elif type(event) in _ANNOUNCEMENTS:
                self._announce(event)
                continue
            for order, report in replies.executions(event):
                self._report(order, report)

    def _has_audience(self, order: OrderView) -> bool:
        return order.session in self._applications or order.participant in self._drop_copies

    def _report(self, order: OrderView, report: ExecutionReport) -> None:
        if (owner := self._applications.get(order.session)) is not None:
            owner.send(report, order.terms.route)
        if order.participant in self._drop_copies and replies.is_of_an_order(report):
            copy, is_of_a_trade = replies.drop_copy(report), report.kind in ("fill", "bust")
            for application in self._drop_copies[order.participant]:
                if is_of_a_trade or not application.config.fills_only:
                    application.send(copy)

    def _announce(self, event: events.Event) -> None:
        match event:
            case events.ChangeRejected() if event.session in self._applications:
                self._applications[event.session].send(replies.cancel_reject(event))
            case events.MassCancelAnswered():
                self._applications[event.session].send(replies.mass_cancel_report(event))
            case events.MarketPhaseChanged():
                for each in self._applications.values():
                    trades_there = each.config.enters_orders and each.config.market == event.market
                    if trades_there and each.session.is_logged_on:
                        each.out.report(instruments.session_status(event), "")
            case events.DayStarted():
                self._day_started()
