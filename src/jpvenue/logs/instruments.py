"""Which instrument an entry is about, and what that instrument is called."""

from datetime import date

from jpvenue.core import events
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.topics import NAMED_INSTRUMENT
from jpvenue.logs.entries import Entry
from jpvenue.protocols.fix import codec

_DESCRIPTIONS = frozenset({events.InstrumentDescribed})


class Instruments:
    def __init__(self, reader: JournalReader) -> None:
        self._reader = reader
        self._batch = 0
        self._symbols: dict[tuple[str, str], str] = {}  # of that batch, by session and ClOrdID
        self._names: dict[date, dict[str, str]] = {}
        self._read_up_to: dict[date, int] = {}

    def symbol_of(self, entry: Entry) -> str | None:
        """A cancel reject and most OUCH messages name only their order."""
        content = entry.content
        if entry.protocol != "ouch" and content.symbol:
            return content.symbol
        if content.client_ids and self._batch != entry.stamp.batch:
            self._read_orders(entry.stamp.batch)
        found = (self._symbols.get((entry.session, name)) for name in content.client_ids)
        return next(filter(None, found), content.symbol)

    def name_of(self, entry: Entry) -> str | None:
        if entry.content.symbol is None and not entry.content.client_ids:
            return None
        if entry.stamp.batch >= self._read_up_to.get(day := entry.stamp.day, 0):
            self._read_names(day)
        return self._names[day].get(self.symbol_of(entry) or "") if self._names[day] else None

    def _read_names(self, day: date) -> None:
        """A search that follows the log reads only what has been stored since."""
        whole = self._reader.days()[day]
        unread = range(self._read_up_to.get(day, whole.start), whole.stop)
        names, self._read_up_to[day] = self._names.setdefault(day, {}), whole.stop
        for batch in self._reader.mentioning([NAMED_INSTRUMENT], unread):
            for event in self._reader.events(range(batch, batch + 1), _DESCRIPTIONS):
                if isinstance(event, events.InstrumentDescribed) and event.instrument.name:
                    names[event.instrument.symbol] = event.instrument.name

    def _read_orders(self, batch: int) -> None:
        self._batch, self._symbols = batch, {}
        for _, traffic in self._reader.traffic(range(batch, batch + 1)):
            for each in traffic:  # a request may be for an order that does not exist
                if each.kind == "in" and (symbol := codec.value_of(each.data, 55)):
                    session = each.stream.partition(":")[2]
                    self._symbols[session, codec.value_of(each.data, 11) or ""] = symbol
        for event in self._reader.events(range(batch, batch + 1)):
            if isinstance(event, events.Traded):
                orders = [event.buy, event.sell]
            elif isinstance(event, events.OrderEvent | events.ChangeRejected) and event.order:
                orders = [event.order]
            else:
                continue
            for order in orders:
                for name in (order.client_id, getattr(event, "previous_id", None) or ""):
                    self._symbols[order.session, name] = order.terms.symbol
