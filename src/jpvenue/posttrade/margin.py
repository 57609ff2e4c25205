"""`report margin`: the totals of participants' balances, as in trading guide 9(8)."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import timedelta

from jpvenue.core.policy import MarginBalance
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.margin_import import account
from jpvenue.posttrade.tables import Report, Table


def report(history: History, day: Day) -> Report:
    """A later import of the same balance replaces the earlier."""
    monday = day.date - timedelta(days=day.date.weekday())
    earlier = map(history.glance, history.days_before(day.date, since=monday))
    week = [balance for each in earlier for balance in each.balances] + day.balances
    silent = {name for name, member in day.participants.items() if member.margin}
    silent -= {balance.participant for balance in week}
    daily = _totals(balance for balance in day.balances if balance.symbol in day.restricted)
    facts = {"week_from": str(monday), "not_reported_this_week": sorted(silent)}
    return Report(facts, {"daily": daily, "weekly": _totals(week)})


def _totals(balances: Iterable[MarginBalance]) -> Table:
    latest = {account(balance): balance for balance in balances}
    groups: dict[tuple[str, str], list[MarginBalance]] = defaultdict(list)
    for balance in latest.values():
        groups[balance.symbol, balance.kind].append(balance)
    rows = [
        (*key, sum(b.buy_balance for b in group), sum(b.sell_balance for b in group), len(group))
        for key, group in sorted(groups.items())
    ]
    return Table("symbol kind buy_balance sell_balance participants", rows)
