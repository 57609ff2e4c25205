"""Reads the file of margin balances that `ctl import-margin` is given."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from jpvenue.core.policy import MarginBalance
from jpvenue.errors import UsageError
from jpvenue.inputs.asides import asides
from jpvenue.inputs.convert import convert
from jpvenue.inputs.nodes import Fields, located
from jpvenue.inputs.records import own_columns, record
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.sheets import Layout, parse_sheet
from jpvenue.posttrade.history import History


def read_balances(text: str, source: str, history: History) -> dict[date, list[MarginBalance]]:
    """Every row is checked before any is kept."""
    by_day: dict[date, list[MarginBalance]] = defaultdict(list)
    seen, days = set(), {}
    for row in _records(text, source):
        balance = convert(row, MarginBalance, source)
        if balance.date in history.digests:
            raise located(source, row.line, f"{balance.date} has been archived")
        if balance.date not in history.days:
            raise located(
                source, row.line, f"{balance.date} is not one of the venue's trading days"
            )
        if balance.date not in days:
            days[balance.date] = history.outline(balance.date)
        day = days[balance.date]
        member = day.participants.get(balance.participant)
        if member is None or not member.margin:
            raise located(source, row.line, f"{balance.participant} is not a margin participant")
        if not any((market, balance.symbol) in day.instruments for market in ("pts", "exchange")):
            raise located(source, row.line, f"{balance.symbol} is not a listed share")
        if (key := (balance.date, *account(balance))) in seen:
            raise located(
                source, row.line, "an earlier row has this date, participant, symbol and kind"
            )
        seen.add(key)
        by_day[balance.date].append(balance)
    if not by_day:
        raise UsageError(f"{source}: it has a header, but no rows")
    return by_day


def _records(text: str, source: str) -> Iterator[Fields]:
    """An import has no way to warn, so it refuses what another file's reader would pass over."""
    sheet = parse_sheet(text, source, Layout.of(MarginBalance.__struct_fields__))
    columns = own_columns(sheet, [keyword(label) for label in sheet.header.cells if label])
    for aside in asides(sheet, columns["symbol"]):
        raise located(source, aside.row.line, f"{aside} is no balance; take it out")
    return (record(sheet, row, columns) for row in sheet.rows)


def account(balance: MarginBalance) -> tuple[str, str, str]:
    return balance.participant, balance.symbol, balance.kind
