"""Which days are business days."""

from datetime import date, timedelta
from functools import cache

import jpholiday
from msgspec import Struct

_YEAR_END = {(12, 31), (1, 1), (1, 2), (1, 3)}
_SETTLEMENT_DAYS = 2


@cache
def _is_regular_business_day(day: date) -> bool:
    if day.weekday() >= 5 or (day.month, day.day) in _YEAR_END:
        return False
    return not jpholiday.is_holiday(day)


class Calendar(Struct, frozen=True):
    """Japan's exchange calendar, with the venue's own exceptions."""

    closures: frozenset[date] = frozenset()
    extra_days: frozenset[date] = frozenset()

    def is_open(self, day: date) -> bool:
        if day in self.extra_days:
            return True
        return day not in self.closures and _is_regular_business_day(day)

    def shift(self, day: date, business_days: int) -> date:
        step = timedelta(days=1 if business_days > 0 else -1)
        for _ in range(abs(business_days)):
            day += step
            while not self.is_open(day):
                day += step
        return day

    def on_or_before(self, day: date) -> date:
        return day if self.is_open(day) else self.shift(day, -1)

    def settlement_date(self, trade_date: date) -> date:
        return self.shift(trade_date, _SETTLEMENT_DAYS)

    def trade_date(self, settlement_date: date) -> date:
        return self.shift(settlement_date, -_SETTLEMENT_DAYS)

    def with_day(self, day: date, is_open: bool) -> "Calendar":
        if is_open:
            return Calendar(self.closures - {day}, self.extra_days | {day})
        return Calendar(self.closures | {day}, self.extra_days - {day})
