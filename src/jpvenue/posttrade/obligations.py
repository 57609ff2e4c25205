"""A day's deliveries and payments, and how far each has come."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from jpvenue.core.calendar import Calendar
from jpvenue.core.policy import ObligationStep
from jpvenue.errors import UsageError
from jpvenue.posttrade import allocation
from jpvenue.posttrade.allocation import Delivery, Payment, Positions
from jpvenue.posttrade.day import Day
from jpvenue.posttrade.history import History
from jpvenue.posttrade.trades import Trade

MARKET = "start"
Status = Literal["provisional", "notified", "confirmed", "settled", "failed"]


@dataclass
class Obligation:
    id: str
    terms: Delivery | Payment
    confirm_by: date
    due: date
    status: Status
    notice: int = 1  # the one that last changed it
    confirmed_by: set[str] = field(default_factory=set)

    @property
    def parties(self) -> set[str]:
        return {self.terms.giver, self.terms.taker}

    @property
    def size(self) -> tuple[int, int]:
        return self.terms.quantity if isinstance(self.terms, Delivery) else 0, self.terms.amount

    def take(self, step: ObligationStep) -> None:
        if step.step != "confirmed":
            self.status, self.due = step.step, step.deferred_to or self.due
            return
        self.confirmed_by.add(step.participant)
        if self.status == "notified" and self.confirmed_by == self.parties:
            self.status = "confirmed"

    def overdue(self, today: date) -> str | None:
        if self.status == "settled":
            return None
        if today > self.due or self.status == "failed":
            return "settlement"
        return "confirmation" if today > self.confirm_by and self.status != "confirmed" else None

    def confirm(self, participant: str | None) -> list[ObligationStep]:
        self._check_open()
        waiting = (self.parties if participant is None else {participant}) - self.confirmed_by
        return [ObligationStep(self.id, *self.size, "confirmed", name) for name in sorted(waiting)]

    def settle(self, today: date) -> list[ObligationStep]:
        self._check_due(today)
        if waiting := self.parties - self.confirmed_by:
            raise UsageError(f"{self.id} is not yet confirmed by {' and '.join(sorted(waiting))}")
        return [ObligationStep(self.id, *self.size, "settled")]

    def fail(self, today: date, calendar: Calendar) -> list[ObligationStep]:
        self._check_due(today)
        return [ObligationStep(self.id, *self.size, "failed", "", calendar.shift(today, 1))]

    def row(self, today: date) -> dict[str, Any]:
        return {
            "id": self.id,
            "from": self.terms.giver,
            "to": self.terms.taker,
            "quantity": self.size[0] or None,
            "amount": self.terms.amount,
            "status": self.status,
            "confirmed_by": sorted(self.confirmed_by),
            "due": str(self.due),
            "notice": self.notice,
            "overdue": self.overdue(today),
        }

    def _check_open(self) -> None:
        if self.status == "provisional":
            raise UsageError(f"{self.id} is not notified until the day's last auction")
        if self.status == "settled":
            raise UsageError(f"{self.id} is settled already")

    def _check_due(self, today: date) -> None:
        self._check_open()
        if today < self.due:
            raise UsageError(f"{self.id} is not due until {self.due}")


@dataclass
class Notice:
    """The first is made as START closes. Each later bust makes a corrected one."""

    number: int  # 0 until the first
    settlement_date: date
    obligations: list[Obligation]
    withdrawn: list[Obligation]  # in an earlier notice, and changed or gone since


def notice(history: History, day: Day) -> Notice:
    positions, busted = Positions(), day.busted
    undone: dict[int, Trade] = {}
    for trade in history.bilateral_trades(day):
        positions.add(trade)
        if trade.match_id in busted:
            undone[trade.match_id] = trade
    late = [undone[match_id] for match_id in day.late_busts if match_id in undone]
    current = _obligations(day, positions, 1)
    withdrawn: list[Obligation] = []
    for number, trade in enumerate(late, 2):
        positions.add(trade, -1)
        fresh = _obligations(day, positions, number)
        withdrawn += [old for terms, old in current.items() if terms not in fresh]
        current = {terms: current.get(terms, new) for terms, new in fresh.items()}
    by_id = {obligation.id: obligation for obligation in current.values()}
    for step in day.obligation_steps:
        if (obligation := by_id.get(step.id)) and obligation.size == (step.quantity, step.amount):
            obligation.take(step)
    count = len(late) + 1 if MARKET in day.participants_at_close else 0
    return Notice(count, day.calendar.settlement_date(day.date), list(by_id.values()), withdrawn)


def _obligations(
    day: Day, positions: Positions, number: int
) -> dict[Delivery | Payment, Obligation]:
    confirm_by, due = day.calendar.shift(day.date, 1), day.calendar.settlement_date(day.date)
    status: Status = "notified" if MARKET in day.participants_at_close else "provisional"
    owed = list(positions.deliveries(due))
    everything: list[Delivery | Payment] = [*owed, *allocation.payments(owed)]
    return {
        t: Obligation(_name(day.date, t), t, confirm_by, due, status, number) for t in everything
    }


def _name(day: date, terms: Delivery | Payment) -> str:
    what = f"{terms.symbol}:{terms.auction}" if isinstance(terms, Delivery) else "cash"
    return f"{day}:{what}:{terms.giver}:{terms.taker}"
