"""Compares what each client sent and heard with the drop copy and with the journal."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from jpvenue.core import events
from jpvenue.journal.reader import JournalReader
from jpvenue.testing import ouch
from scripts.drill.client import Fill
from scripts.drill.crowd import Crowd
from scripts.drill.fix_clients import FixTrader
from scripts.drill.outcome import Outcome
from scripts.drill.soup_clients import OuchTrader

_REJECTIONS_AT_A_ROLL = ("MARKET_CLOSED", "TOO_LATE")


class Stored:
    """What the journal holds. A `session` of None means all of them."""

    def __init__(self, data: Path) -> None:
        with JournalReader(data) as journal:
            self.events = list(journal.events(range(1, journal.last_id() + 1)))
        self.trades = [each for each in self.events if isinstance(each, events.Traded)]

    def client_ids(self, session: str, kind: type[events.OrderEvent]) -> list[str]:
        orders = (each.order for each in self.events if isinstance(each, kind))
        return [order.client_id for order in orders if order.session == session]

    def fills(self, session: str | None = None) -> list[Fill]:
        return [
            Fill(trade.match_id, order is trade.buy, trade.quantity)
            for trade in self.trades
            for order in (trade.buy, trade.sell)
            if session in (None, order.session)
        ]

    def exec_ids(self, session: str | None = None) -> list[str]:
        orders = [each.order for each in self.events if isinstance(each, events.OrderEvent)]
        orders += [order for trade in self.trades for order in (trade.buy, trade.sell)]
        return [str(order.report_id) for order in orders if session in (None, order.session)]

    def refused_changes(self, session: str) -> list[str]:
        refused = (each for each in self.events if isinstance(each, events.ChangeRejected))
        return [each.client_id for each in refused if each.session == session]


def reconcile(crowd: Crowd, stored: Stored) -> Outcome:
    outcome = Outcome()
    outcome.faults += _of_the_venue(crowd, stored)
    for fix_trader in crowd.fix:
        outcome.faults += _of_fix(fix_trader, stored)
    outcome.faults += _of_ouch(crowd.ouch, stored)
    for trader in crowd.traders:
        name, orders, fills = trader.session, trader.acknowledged(), trader.fills()
        accepted = stored.client_ids(name, events.OrderAccepted)
        outcome.faults += _differences(f"{name}'s orders", accepted, orders)
        outcome.faults += _differences(f"{name}'s fills", stored.fills(name), fills)
        outcome.faults += [f"{name} traded nothing"] * (not fills)
        outcome.orders[trader.protocol] += len(orders)
        outcome.fills[trader.protocol] += len(fills)
    outcome.trades = len(stored.trades)
    outcome.rolls = sum(isinstance(each, events.DayStarted) for each in stored.events) - 1
    return outcome


def _of_the_venue(crowd: Crowd, stored: Stored) -> Iterator[str]:
    copies, matches = crowd.drop.reports(), [trade.match_id for trade in stored.trades]
    exec_ids = [report[17] for report in copies]
    order_ids = [report[37] for report in copies if report[150] == "0"]
    yield from _differences("fills on the drop copy", stored.fills(), crowd.drop.fills())
    yield from _differences("reports on the drop copy", stored.exec_ids(), exec_ids)
    for what, ids in (("ExecIDs", exec_ids), ("OrderIDs", order_ids)):
        yield from _differences(what, set(ids), ids)
    yield from _differences("match ids", range(1, len(matches) + 1), matches)
    yield from _differences("trades on the feed", matches, crowd.feed.matches)
    reasons = (e.problem.code for e in stored.events if isinstance(e, events.OrderRejected))
    yield from _differences(
        "rejections", (), (r for r in reasons if r not in _REJECTIONS_AT_A_ROLL)
    )


def _of_fix(trader: FixTrader, stored: Stored) -> Iterator[str]:
    name, answered = trader.session, trader.answered()
    never_arrived = trader.abandoned.difference(answered)
    arrived = (request for request in trader.requests if request not in never_arrived)
    yield from _differences(f"{name}'s answers", arrived, answered)
    exec_ids = (report[17] for report in trader.reports())
    yield from _differences(f"{name}'s reports", stored.exec_ids(name), exec_ids)
    refused = (message[11] for message in trader.messages if message.type == "9")
    yield from _differences(f"{name}'s cancel rejects", stored.refused_changes(name), refused)


def _of_ouch(trader: OuchTrader, stored: Stored) -> Iterator[str]:
    name, answered = trader.session, trader.tokens(ouch.Accepted, ouch.Rejected)
    yield from _differences(f"{name}'s answers", trader.entered, answered)
    canceled = stored.client_ids(name, events.OrderCanceled)
    yield from _differences(f"{name}'s cancels", canceled, trader.tokens(ouch.Canceled))


def _differences(what: str, expected: Iterable[object], actual: Iterable[object]) -> list[str]:
    wanted, got = Counter(expected), Counter(actual)
    return [
        f"{what}: {odd.total()} {verdict}, such as {next(iter(odd))}"
        for verdict, odd in (("lost", wanted - got), ("doubled or unexpected", got - wanted))
        if odd
    ]
