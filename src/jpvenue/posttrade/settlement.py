"""`report settlement`."""

from collections.abc import Iterable

from jpvenue.core.events import InstrumentDescribed
from jpvenue.core.units import Price, price_text, time_text
from jpvenue.posttrade import notices
from jpvenue.posttrade.allocation import Delivery
from jpvenue.posttrade.amounts import money
from jpvenue.posttrade.day import START, Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.obligations import Obligation
from jpvenue.posttrade.tables import Report, Table


def report(history: History, day: Day, participant: str | None) -> Report:
    """A quasi participant has no obligations of its own, so its statement lists only its trades."""
    notice = notices.notice(history, day)

    def own(found: Iterable[Obligation]) -> list[Obligation]:
        return [each for each in found if participant in (None, *each.parties)]

    deliveries = Table(
        "auction symbol from to quantity amount principal accrued_interest platform address "
        "status due notice id"
    )
    payments = Table("from to amount status due notice id")
    # With any that were admitted later, and traded in added hours.
    members = day.participants | day.participants_at_close.get(START, {})
    standing, withdrawn = own(notice.obligations.values()), own(notice.withdrawn)
    for each in standing:
        terms, progress = each.terms, (each.status, str(each.due), each.notice, each.id)
        if isinstance(terms, Delivery):
            address = members[terms.taker].addresses.get(terms.platform or "")
            amounts = (terms.amount, terms.principal, terms.interest)
            deliveries.rows.append((*terms[:5], *amounts, terms.platform, address, *progress))
        else:
            payments.rows.append((*terms, *progress))
    gone = [(each.size[0] or None, each.size[1], each.notice, each.id) for each in withdrawn]
    tables = {
        "deliveries": deliveries,
        "payments": payments,
        "withdrawn": Table("quantity amount notice id", list(gone), optional=True),
        "error_corrections": _corrections(day, participant),
        "trades": _trades(history, day, participant),
    }
    corrected = notice.number > 1
    if participant is not None:
        corrected = bool(withdrawn) or any(each.notice > 1 for each in standing)
    facts = {"settlement_date": str(day.settlement_date), "notice": notice.number}
    return Report(facts | {"corrected": corrected}, tables)


def _corrections(day: Day, participant: str | None) -> Table:
    return Table(
        "match_id time participant symbol customer_side price quantity amount accrued_interest",
        [
            (
                c.match_id,
                time_text(c.time),
                c.participant,
                c.symbol,
                c.side,
                price_text(c.price),
                c.quantity,
                *_amounts(day, day.instruments[c.market, c.symbol], c.price, c.quantity),
            )
            for c in day.corrections
            if participant in (None, c.participant)
        ],
        optional=True,
    )


def _trades(history: History, day: Day, participant: str | None) -> Table:
    table = Table(
        "match_id auction symbol participant side price quantity clordid amount accrued_interest"
    )
    busted = day.busted
    for trade in history.bilateral_trades(day):
        if trade.match_id in busted:
            continue
        amounts = _amounts(day, trade.listed, trade.price, trade.quantity)
        for order, member in trade.sides(participant):
            deal = (order.terms.side, price_text(trade.price), trade.quantity, order.client_id)
            where = trade.match_id, trade.auction, trade.key[1], member.id
            table.rows.append((*where, *deal, *amounts))
    return table


def _amounts(day: Day, listed: InstrumentDescribed, price: Price, quantity: int) -> tuple[int, int]:
    """One trade's amount, and the accrued interest within it."""
    principal, interest = money(listed, price, quantity, day.settlement_date)
    return principal + interest, interest
