"""Which instrument an entry is about, and what that instrument is called."""

from datetime import date

from jpvenue.core import events
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import order_name, session_of
from jpvenue.journal.topics import NAMED_INSTRUMENT
from jpvenue.logs.entries import Entry
from jpvenue.protocols.fix import codec

_DESCRIPTIONS = frozenset({events.InstrumentDescribed})


class Instruments:
    def __init__(self, reader: JournalReader) -> None:
        self._reader = reader
        self._batch = 0
        self._symbols: dict[tuple[str, str], str] = {}  # of that batch, by session and ClOrdID
        self._markets: dict[str, str] = {}  # of that batch, by session and by `order_name`
        self._names: dict[date, dict[tuple[str, bool], str]] = {}  # by symbol, and if it is a token
        self._tokens: set[str] = set()
        self._read_up_to: dict[date, int] = {}

    def symbol_of(self, entry: Entry) -> str | None:
        """A cancel reject and most OUCH messages name only their order."""
        content = entry.content
        if entry.protocol != "ouch" and content.symbol:
            return content.symbol
        if content.client_ids:
            self._read_orders(entry.stamp.batch)
        found = (self._symbols.get((entry.session, name)) for name in content.client_ids)
        return next(filter(None, found), content.symbol)

    def name_of(self, entry: Entry) -> str | None:
        """A share has one name on both its markets. A token with the same symbol has its own."""
        if entry.content.symbol is None and not entry.content.client_ids:
            return None
        if entry.stamp.batch >= self._read_up_to.get(day := entry.stamp.day, 0):
            self._read_names(day)
        if not (names := self._names[day]) or not (symbol := self.symbol_of(entry)):
            return None
        if symbol in self._tokens and (market := self._market_of(entry)):
            return names.get((symbol, market == "start"))
        return names.get((symbol, False)) or names.get((symbol, True))

    def _market_of(self, entry: Entry) -> str | None:
        """A drop copy's session has no market, so its report goes by its OrderID."""
        self._read_orders(entry.stamp.batch)
        of_order = self._markets.get(order_name(entry.content.order_id or ""))
        return of_order or self._markets.get(entry.session)

    def _read_names(self, day: date) -> None:
        """A search that follows the log reads only what has been stored since."""
        whole = self._reader.days()[day]
        unread = range(self._read_up_to.get(day, whole.start), whole.stop)
        names, self._read_up_to[day] = self._names.setdefault(day, {}), whole.stop
        for batch in self._reader.mentioning([NAMED_INSTRUMENT], unread):
            for event in self._reader.events(range(batch, batch + 1), _DESCRIPTIONS):
                assert isinstance(event, events.InstrumentDescribed)
                spec = event.instrument
                if is_token := spec.market == "start":
                    self._tokens.add(spec.symbol)
                if spec.name:
                    names[spec.symbol, is_token] = spec.name

    def _read_orders(self, batch: int) -> None:
        if batch == self._batch:
            return
        self._batch, self._symbols, self._markets = batch, {}, {}
        for _, traffic in self._reader.traffic(range(batch, batch + 1)):
            for each in traffic:  # a request may be for an order that does not exist
                if each.kind == "in" and (symbol := codec.value_of(each.data, 55)):
                    session = session_of(each.stream)
                    self._symbols[session, codec.value_of(each.data, 11) or ""] = symbol
        for event in self._reader.events(range(batch, batch + 1)):
            if isinstance(event, events.Traded):
                orders = [event.buy, event.sell]
            elif isinstance(event, events.OrderEvent | events.ChangeRejected) and event.order:
                orders = [event.order]
            else:
                continue
            for order in orders:
                self._markets[order.session] = self._markets[order_name(order.id)] = order.market
                for name in (order.client_id, getattr(event, "previous_id", None) or ""):
                    self._symbols[order.session, name] = order.terms.symbol
