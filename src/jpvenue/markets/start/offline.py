"""One auction from a file, without the venue: enforcement rules, article 3."""

from collections import Counter
from datetime import date, time
from pathlib import Path
from typing import Any, Literal

from msgspec import Struct

from jpvenue.core import commands, events
from jpvenue.core.engine import Engine
from jpvenue.core.orders import OrderType, Terms
from jpvenue.core.reference import Count, Instrument, Participant, TokenKind, Trader
from jpvenue.core.units import NEVER, Price, instant, optional_price_text, price_text
from jpvenue.errors import UsageError
from jpvenue.inputs import scalars
from jpvenue.inputs.asides import without_asides
from jpvenue.inputs.convert import convert
from jpvenue.inputs.mistakes import Mistakes, Warn, unheard
from jpvenue.inputs.nodes import Fields, located, shown
from jpvenue.inputs.records import own_columns, record, warn_of_ignored
from jpvenue.inputs.sheets import Layout, read_sheet
from jpvenue.markets.start import pricing
from jpvenue.markets.start.listing import StartListing

_COLUMNS = ("id", "side", "price", "quantity")
_AT_MARKET = ("market", "成行")
_ANY_BUSINESS_DAY = date(2026, 12, 21)
_NAME = "offline"


class _Row(Struct):
    id: str
    side: Literal["buy", "sell"]
    quantity: Count
    price: Price | None = None


def run_auction(
    path: Path, reference: Price, kind: TokenKind, warn: Warn = unheard
) -> dict[str, Any]:
    """It runs the venue's own engine, so the checks and the result are the venue's."""
    engine, now = Engine([StartListing]), instant(_ANY_BUSINESS_DAY, time(14))
    for command in (
        commands.AdmitParticipant(Participant(_NAME)),
        commands.AdmitTrader(Trader(_NAME, _NAME, "start", NEVER, open_order_limit=NEVER)),
        commands.ListInstrument(Instrument(_NAME, "start", reference, kind=kind)),
    ):
        for event in engine.execute(command, now):
            if isinstance(event, events.CommandRefused):
                raise UsageError(f"--reference: {event.reason}")
    _enter_all(engine, path, warn)
    listing = engine.markets["start"].listings[_NAME]
    assert isinstance(listing, StartListing)
    price, quantity = listing.indicative()
    step, reason = pricing.explain(listing.book, listing.ticks, price)
    fills = _close(engine)
    return {
        "price": optional_price_text(price),
        "quantity": quantity,
        "step": step,
        "explanation": reason,
        "next_reference_price": price_text(listing.next_reference()),
        "fills": {
            name: fills[name] for name in engine.ledger.blotters[_NAME].orders if fills[name]
        },
    }


def _enter_all(engine: Engine, path: Path, warn: Warn) -> None:
    sheet, mistakes = read_sheet(path, Layout.of(_COLUMNS), warn), Mistakes()
    columns = own_columns(sheet, _COLUMNS)
    warn_of_ignored(sheet, columns.values(), warn)
    for row in without_asides(sheet, columns["id"], warn):
        with mistakes.gathering():
            _enter(engine, record(sheet, row, columns), sheet.source)
    mistakes.check()


def _enter(engine: Engine, fields: Fields, source: str) -> None:
    if scalars.keyword(fields.get("price", "")) in _AT_MARKET:
        del fields["price"]
    row = convert(fields, _Row, source)
    order_type: OrderType = "market" if row.price is None else "limit"
    terms = Terms(_NAME, row.side, row.quantity, row.price, order_type=order_type)
    name = scalars.plain(row.id)
    answer = engine.execute(commands.EnterOrder(_NAME, name, terms), engine.ledger.now)[0]
    if isinstance(answer, events.OrderRejected):
        twice = answer.problem.code == "DUPLICATE_CLORDID"
        reason = f"the id {shown(name)} is there twice" if twice else str(answer.problem)
        raise located(source, fields.line, reason)


def _close(engine: Engine) -> Counter[str]:
    closing = instant(_ANY_BUSINESS_DAY, time(15))
    while engine.is_behind(closing):
        engine.execute(commands.AdvanceClock(), closing)
    fills: Counter[str] = Counter()
    for trade in engine.ledger.trades.values():
        fills[trade.buy.client_id] += trade.quantity
        fills[trade.sell.client_id] += trade.quantity
    return fills
