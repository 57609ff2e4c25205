"""The replies to a client that is not the scenario's own, read from the journal."""

from collections.abc import Iterator
from pathlib import Path

from jpvenue.core import events
from jpvenue.journal.reader import JournalReader
from jpvenue.ops import client
from jpvenue.protocols.fix import codec, replies
from jpvenue.protocols.fix.profiles import profile_of
from jpvenue.protocols.fix.reports import CancelReject, ExecutionReport
from jpvenue.scenario.compare import Facts, facts_of
from jpvenue.testing import FixMessage

_Request = tuple[str, str]  # its kind, as `wait` names them, and its ClOrdID
_Reply = tuple[_Request | None, ExecutionReport | CancelReject]


class OutsideLine:
    """The client keeps its own pace. So an answer is told only once its request is waited for."""

    def __init__(self, data: Path, session: str, ids: dict[str, str]) -> None:
        self._reader, self._session, self._ids = JournalReader(data), session, ids
        version = client.call(data, "session", {"session": session})["fix_version"]
        self._layouts = profile_of(version or "4.2").layouts
        days = self._reader.days()
        self._next_batch = days[max(days)].start
        self._untold: list[_Reply] = []
        self._waited: dict[_Request | None, str] = {}

    def claim(self, kind: str, client_id: str, alias: str) -> None:
        self._waited[kind, client_id] = alias

    def replies(self) -> list[Facts]:
        batches = range(self._next_batch, self._reader.last_id() + 1)
        self._next_batch = batches.stop
        for event in self._reader.events(batches):
            self._untold += self._replies_to(event)
        told, self._untold, waiting = [], [], self._untold
        for request, report in waiting:
            order_id = str(report.order_id)
            if alias := self._waited.pop(request, "") if request else self._ids.get(order_id):
                fields = codec.pairs(self._layouts[type(report)].encode(report))
                told.append(facts_of(FixMessage((int(t), v) for t, v in fields), alias))
            else:
                self._untold.append((request, report))
        return told

    def close(self) -> None:
        self._reader.close()

    def _replies_to(self, event: events.Event) -> Iterator[_Reply]:
        if isinstance(event, events.ChangeRejected) and event.session == self._session:
            request = (
                "replace" if event.replacing else "cancel",
                event.client_id or event.previous_id,
            )
            yield request, replies.cancel_reject(event)
        for order, report in replies.executions(event):
            if order.session == self._session and report.kind != "status":
                kind = _answers(event)
                yield (kind, order.client_id) if kind else None, report


def _answers(event: events.Event) -> str | None:
    match event:
        case events.OrderAccepted() | events.OrderRejected():
            return "order"
        case events.OrderReplaced():
            return "replace"
        case events.OrderCanceled(reason="requested"):
            return "cancel"
    return None
