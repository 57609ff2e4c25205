"""Compares what each client heard with the drop copy and with the journal."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from jpvenue.core.events import Traded
from jpvenue.journal.reader import JournalReader
from scripts.drill.clients import VERSIONS, Crowd, Fill, FixTrader

CONFIG: dict[str, Any] = {
    "participants": [{"id": "P1"}],
    "sessions": [
        *({"id": name, "participant": "P1", "fix_version": VERSIONS[name]} for name in VERSIONS),
        {"id": "OUCH1", "protocol": "ouch", "participant": "P1"},
        {"id": "FEED", "protocol": "itch"},
        {"id": "DROP", "protocol": "drop_copy", "participant": "P1"},
    ],
    "instruments": [{"symbol": "7203", "reference_price": 2500}],
}


def differences(what: str, expected: Iterable[object], actual: Iterable[object]) -> list[str]:
    wanted, got = Counter(expected), Counter(actual)
    return [
        f"{what}: {sum(odd.values())} {verdict}, such as {next(iter(odd))}"
        for verdict, odd in (("lost", wanted - got), ("doubled or unexpected", got - wanted))
        if odd
    ]


def reconcile(crowd: Crowd, data: Path) -> tuple[list[str], str]:
    """What is wrong, and a line that says how much was compared."""
    traders, drop = crowd.traders, crowd.drop
    with JournalReader(data) as journal:
        everything = journal.events(range(1, journal.last_id() + 1))
        trades = [event for event in everything if isinstance(event, Traded)]
    sides = [(order.session, t, order is t.buy) for t in trades for order in (t.buy, t.sell)]
    fills = [(session, Fill(t.match_id, buying, t.quantity)) for session, t, buying in sides]
    exec_ids = [report[17] for report in drop.reports()]
    order_ids = [report[37] for report in drop.reports() if report[150] == "0"]
    faults = differences("fills on the drop copy", (fill for _, fill in fills), drop.fills())
    for what, ids in (("ExecIDs", exec_ids), ("OrderIDs", order_ids)):
        faults += differences(what, set(ids), ids)
    faults += differences("match ids", range(1, len(trades) + 1), (t.match_id for t in trades))
    faults += differences("trades on the feed", (t.match_id for t in trades), crowd.feed.matches)
    for trader in traders:
        name = trader.session
        faults += differences(f"{name}'s orders", trader.entered, trader.acknowledged())
        faults += differences(f"{name}'s fills", (f for s, f in fills if s == name), trader.fills())
        if isinstance(trader, FixTrader):
            answers = [m[11] for m in trader.messages if m.get(150) not in ("1", "2", "F")]
            faults += differences(f"{name}'s answers", trader.requests, answers)
            own = [report[17] for report in trader.reports()]
            faults += differences(f"{name}'s drop copies", own, set(own) & set(exec_ids))
    orders = sum(len(trader.entered) for trader in traders)
    return faults or (
        [] if trades else ["nothing traded"]
    ), f"{orders} orders, {len(trades)} trades"
