"""What batches are about, so that a search of the logs can pass over most of them.

The `mentions` index names their ClOrdIDs, orders and matches, and their topics. A topic starts with
a tab, which no ClOrdID can.
"""

import re
from collections import defaultdict

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.journal.records import (
    NOTE_KINDS,
    Batch,
    TrafficKind,
    match_name,
    order_name,
    session_of,
)
from jpvenue.protocols.fix.admin import REJECTS
from jpvenue.protocols.fix.codec import client_ids
from jpvenue.protocols.fix.rejections import holds_rejection
from jpvenue.protocols.ouch.messages import Rejected
from jpvenue.protocols.refusal import tells_of_refusal

# The first name of each row that has topics. The rows of format 1 have none.
HAS_TOPICS = "\t"
REFUSAL = "refusal"
CLIENTS_REJECT = "\trejected by a client"
NAMED_INSTRUMENT = "\tnamed"
SYMBOL_IN_NOTE = re.compile(r"\bsymbol=(\S+)")
MATCH_IN_NOTE = re.compile(r"\bmatch[_-]id=([0-9]{1,20})\b")

_TYPES = re.compile(rb"\x0135=([^\x01]{1,2})\x01")
_SYMBOLS = re.compile(rb"\x0155=([^\x01]+)")
_EXEC_IDS = re.compile(rb"\x0117=([^\x01]+)")
_DIGITS_LEFT_OFF = 3  # ExecIDs rise, so a thousand of them share one topic


def traffic_topic(session: str | None, subject: str | None) -> str:
    """A subject is a message's type, a note's kind, or REFUSAL. None stands for any."""
    return f"\t{'*' if session is None else session}\t{subject or '*'}"


def symbol_topic(symbol: str) -> str:
    return f"\t${symbol}"


def exec_topic(exec_id: object) -> str:
    return f"\t#{str(exec_id)[:-_DIGITS_LEFT_OFF]}"


class Topics:
    """Those of a run of batches. Messages are scanned joined together, which is quicker."""

    def __init__(self) -> None:
        self._subjects: defaultdict[str, set[str]] = defaultdict(set)  # by stream
        self._symbols: set[str] = set()
        self._exec_ids: set[bytes] = set()
        self._others: set[str] = set()

    def add(self, batches: list[Batch]) -> None:
        runs: defaultdict[tuple[str, TrafficKind], list[bytes]] = defaultdict(list)
        for batch in batches:
            self._others.update(batch.mentions)
            for each in batch.traffic:
                runs[each.stream, each.kind].append(each.data)
        for (stream, kind), run in runs.items():
            if kind in NOTE_KINDS:
                self._add_notes(self._subjects[stream], kind, run)
            elif stream.startswith("fix:"):
                self._add_fix(self._subjects[stream], kind, b"\x01".join([b"", *run]))
            elif stream.startswith("ouch:"):
                self._add_ouch(self._subjects[stream], run)
        self._add_events([e for batch in batches for step in batch.steps for e in step.events])

    def names(self) -> list[str]:
        of_anyone = {traffic_topic(None, each) for some in self._subjects.values() for each in some}
        names = [HAS_TOPICS, *of_anyone, *map(symbol_topic, self._symbols)]
        for stream, subjects in self._subjects.items():
            session = session_of(stream)
            names += [traffic_topic(session, subject) for subject in (None, *subjects)]
        samples = {each[:-_DIGITS_LEFT_OFF]: each for each in self._exec_ids}  # one for a topic
        names += [exec_topic(each.decode("latin-1")) for each in samples.values()]
        return [*names, *self._others]

    def _add_notes(self, subjects: set[str], kind: str, notes: list[bytes]) -> None:
        subjects.add(kind)
        for note in (each.decode(errors="replace") for each in notes):
            if tells_of_refusal(note):
                subjects.add(REFUSAL)
            self._symbols.update(SYMBOL_IN_NOTE.findall(note))
            self._others.update(match_name(int(each)) for each in MATCH_IN_NOTE.findall(note))

    def _add_fix(self, subjects: set[str], kind: str, data: bytes) -> None:
        types = [each.decode("latin-1") for each in set(_TYPES.findall(data))]
        subjects.update(types)
        if holds_rejection(data, types):
            subjects.add(REFUSAL)
        self._symbols.update([each.decode("latin-1") for each in set(_SYMBOLS.findall(data))])
        if kind == "out":
            self._exec_ids.update(_EXEC_IDS.findall(data))
            return
        self._others.update(client_ids(data))
        if not REJECTS.isdisjoint(types):
            self._others.add(CLIENTS_REJECT)

    def _add_ouch(self, subjects: set[str], messages: list[bytes]) -> None:
        types = {each[0] for each in messages}
        subjects.update(map(chr, types))
        if Rejected.type[0] in types:
            subjects.add(REFUSAL)

    def _add_events(self, happened: list[events.Event]) -> None:
        """They also give the symbols of the messages that name none."""
        orders: list[OrderView] = []
        names = self._others
        for event in happened:
            if isinstance(event, events.OrderEvent):
                orders.append(event.order)
                names.add(event.order.client_id)
            elif isinstance(event, events.Traded):
                orders += (event.buy, event.sell)
                names.add(match_name(event.match_id))
            elif isinstance(event, events.ChangeRejected) and event.order is not None:
                orders.append(event.order)
            elif isinstance(event, events.TradeBusted):
                orders += (event.buy, event.sell)
                names.add(match_name(event.trade.match_id))
                names.update(exec_topic(fill.report_id) for fill, _ in event.trade.sides())
            elif isinstance(event, events.CorrectionBooked):
                names.add(match_name(event.match_id))
            elif isinstance(event, events.InstrumentDescribed) and event.instrument.name:
                names.add(NAMED_INSTRUMENT)
        names.update(map(order_name, {order.id for order in orders}))
        self._symbols.update([order.terms.symbol for order in orders])
