"""Cancels a trade, as if it had never happened."""

from msgspec import structs

from jpvenue.core.commands import BustTrade
from jpvenue.core.events import TradeBusted, Traded
from jpvenue.core.ledger import Ledger
from jpvenue.core.market import Market
from jpvenue.core.orders import OrderView
from jpvenue.core.problems import Refusal


def bust(ledger: Ledger, markets: dict[str, Market], command: BustTrade) -> None:
    earlier, match_id = command.earlier, command.match_id
    trade = earlier.trade if earlier else ledger.trades.get(match_id)
    if trade is None or match_id in ledger.busted:
        raise Refusal(f"no standing trade that has yet to settle has the match id {match_id}")
    if command.at_fault not in (None, trade.buy.participant, trade.sell.participant):
        raise Refusal(f"{command.at_fault} is not a side of trade {match_id}")
    ledger.busted.add(match_id)
    if earlier:
        buy, sell = (_without(ledger, trade, order) for order in (earlier.buy, earlier.sell))
    else:
        buy, sell = (_undo_fill(ledger, trade, fill) for fill in (trade.buy, trade.sell))
    ledger.events.append(TradeBusted(ledger.now, trade, buy, sell, command.at_fault))
    if ledger.trades.pop(match_id, None):
        listing = markets[buy.market].listings[buy.terms.symbol]
        ledger.tracker.turn_to(listing)
        listing.recall_prices(ledger.prices(listing.market, listing.symbol))
        if not listing.state.fault:
            listing.review()


def _undo_fill(ledger: Ledger, trade: Traded, fill: OrderView) -> OrderView:
    order = ledger.blotters[fill.session].orders[fill.client_id]
    order.filled -= trade.quantity
    order.cost -= trade.price * trade.quantity
    order.busted += trade.quantity  # it does not return to the book
    if order.status == "filled":
        order.status = "canceled"
    elif order.leaves and not order.filled:
        order.status = "new"
    return ledger.view(order)


def _without(ledger: Ledger, trade: Traded, ended: OrderView) -> OrderView:
    ledger.counters.report += 1
    return structs.replace(
        ended,
        report_id=ledger.counters.report,
        status="canceled" if ended.status == "filled" else ended.status,
        filled=ended.filled - trade.quantity,
        cost=ended.cost - trade.price * trade.quantity,
    )
