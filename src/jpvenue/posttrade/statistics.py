"""`report market`."""

from collections import defaultdict

from jpvenue.core.units import price_text
from jpvenue.posttrade.day import WORTH_PER_YEN, Day, Key, Trade
from jpvenue.posttrade.tables import Report, Row, Table

_PRICES, _TOTALS = "open high low close", "volume value trades"


def by_instrument(day: Day) -> dict[Key, list[Trade]]:
    found: dict[Key, list[Trade]] = defaultdict(list)
    for trade in day.trades.values():
        found[trade.key].append(trade)
    return found


def report(day: Day) -> Report:
    """An auction's number is its session's. On `exchange`, a session can hold several."""
    instruments = Table(f"market symbol reference {_PRICES} {_TOTALS}")
    auctions = Table(f"market auction symbol {_PRICES} {_TOTALS}")
    in_market: dict[str, list[Trade]] = defaultdict(list)
    in_session: dict[tuple[str, int], list[Trade]] = defaultdict(list)
    for (market, symbol), trades in sorted(by_instrument(day).items()):
        reference = price_text(trades[0].listed.reference)
        instruments.rows.append((market, symbol, reference, *_prices(trades), *_totals(trades)))
        in_market[market] += trades
        for number in sorted({trade.auction for trade in trades} - {0}):
            some = [trade for trade in trades if trade.auction == number]
            auctions.rows.append((market, number, symbol, *_prices(some), *_totals(some)))
            in_session[market, number] += some
    sessions = [(*key, *_totals(trades)) for key, trades in sorted(in_session.items())]
    markets = [(market, *_totals(trades)) for market, trades in in_market.items()]
    tables = {
        "instruments": instruments,
        "auctions": auctions,
        "auction_totals": Table(f"market auction {_TOTALS}", list(sessions)),
        "markets": Table(f"market {_TOTALS}", list(markets)),
    }
    return Report({}, tables)


def _prices(trades: list[Trade]) -> Row:
    prices = [trade.price for trade in trades]
    return tuple(map(price_text, (prices[0], max(prices), min(prices), prices[-1])))


def _totals(trades: list[Trade]) -> Row:
    value = sum(trade.worth for trade in trades) // WORTH_PER_YEN
    return sum(trade.quantity for trade in trades), value, len(trades)
