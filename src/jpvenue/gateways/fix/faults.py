"""The ways in which a tester can make the venue misbehave toward one FIX session."""

import asyncio
from collections.abc import Callable, Iterator
from typing import Literal

from msgspec import structs

from jpvenue.core.commands import CancelOrder, FillOrder, ReplaceOrder
from jpvenue.core.orders import Order, OrderView, Route
from jpvenue.core.problems import Problem
from jpvenue.gateways.fix.store import JournalStore
from jpvenue.gateways.net.connection import Connection
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin, replies
from jpvenue.protocols.fix.reports import ExecutionReport, Pending, Report
from jpvenue.protocols.fix.session import FixSession

# Each waits for a request or a report, and happens once.
Armed = Literal["reject_cancel", "fill_first", "pending", "duplicate"]
Change = CancelOrder | ReplaceOrder
_ASKED_AGAIN = 10  # of the client's latest messages
_OVERDUE_SECONDS = notes.FAIR_SECONDS + 0.05


class Faults:
    def __init__(self, session: FixSession[Connection], store: JournalStore) -> None:
        self.armed: dict[Armed, Problem] = {}  # each with the reason, should it reject
        self._session, self._store, self._sequencer = session, store, store.sequencer

    def clear(self) -> None:
        self.armed.clear()
        self._store.garble_next(False)

    def _springs(self, kind: Armed) -> bool:
        return self.armed.pop(kind, None) is not None

    # Questions

    def send_test_request(self) -> None:
        self._ask(admin.TEST_REQUEST, admin.test_request(f"TEST-{self._store.position.next_out}"))

    def ask_for_resend(self) -> None:
        """The venue has these messages already, so it will ignore their duplicates."""
        first = max(1, self._store.position.next_in - _ASKED_AGAIN)
        self._ask(admin.RESEND_REQUEST, admin.resend_request(first))

    def _ask(self, kind: str, body: str) -> None:
        """A client that then says nothing leaves no trace, so the log notes the time passing."""
        peer = self._session.peer

        def note() -> None:
            if self._session.peer is peer:
                self._store.note(notes.STILL_CONNECTED)

        self._store.post(kind, body)
        self._store.then(lambda: asyncio.get_running_loop().call_later(_OVERDUE_SECONDS, note))

    # Requests and reports

    def before(self, change: Change, route: Route, send: Callable[[Report, Route], None]) -> Change:
        """What happens ahead of a cancel or replace, and what is then left of it to carry out."""
        blotter = self._sequencer.engine.ledger.blotters[change.session]
        order = blotter.orders.get(change.previous_id)
        if order is None or not order.leaves or change.client_id in blotter.orders:
            return change
        if self._springs("pending"):
            send(self._pending(order, change), route or order.terms.route)
        if self._springs("fill_first"):
            self._sequencer.execute(FillOrder(order.id))
        elif (problem := self.armed.pop("reject_cancel", None)) is not None:
            return structs.replace(change, fault=problem)
        return change

    def in_place_of(self, report: Report) -> Iterator[tuple[str, Report]]:
        """Each report to send, after the header fields that go with it."""
        if not isinstance(report, ExecutionReport):
            yield "", report
            return
        answers_an_order = report.kind == "order" and report.outcome in ("new", "rejected")
        if answers_an_order and self._springs("pending"):
            yield "", replies.pending_new(report, self._exec_id())
        yield "", report
        if self._springs("duplicate"):
            yield admin.POSSIBLE_RESEND, report

    def _pending(self, order: Order, change: Change) -> ExecutionReport:
        """The engine knows nothing of it, so it must not take one of the engine's ExecIDs."""
        view = OrderView(0, *(getattr(order, name) for name in OrderView.__struct_fields__[1:]))
        state: Pending = "pending_cancel" if isinstance(change, CancelOrder) else "pending_replace"
        now = self._sequencer.now
        return replies.pending_change(view, now, state, str(change.client_id), self._exec_id())

    def _exec_id(self) -> str:
        batch = self._sequencer.batch
        return f"P{batch.id}-{len(batch.traffic)}"
