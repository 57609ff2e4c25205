"""Prices and instants, both as integers."""

from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from typing import Annotated

YEN = 100
Price = Annotated[int, "hundredths of a yen"]

SECOND = 1_000_000_000
MINUTE = 60 * SECOND
DAY = 24 * 60 * MINUTE
NEVER = 2**63 - 1
Instant = Annotated[int, "nanoseconds since 1970-01-01T00:00:00Z"]

JAPAN = timezone(timedelta(hours=9))
_JAPAN_OFFSET = 9 * 60 * MINUTE
_EPOCH = datetime.fromtimestamp(0, JAPAN)
_MILLISECONDS = [f".{count:03}" for count in range(1000)]  # a report prints millions of times


@lru_cache(maxsize=4096)
def price_text(price: Price) -> str:
    """The shortest exact decimal: 250050 is `2500.5`."""
    if price < 0:
        return "-" + price_text(-price)
    yen, sen = divmod(price, YEN)
    return f"{yen}.{sen:02d}".rstrip("0") if sen else str(yen)


def optional_price_text(price: Price | None) -> str | None:
    return None if price is None else price_text(price)


def instant(day: date, clock: time = time.min) -> Instant:
    """The instant at which a clock in Japan shows this, unless `clock` names another zone."""
    moment = datetime.combine(day, clock, clock.tzinfo or JAPAN)
    return (moment - _EPOCH) // timedelta(microseconds=1) * 1000


def since_midnight(moment: Instant) -> int:
    return (moment + _JAPAN_OFFSET) % DAY


def japan_time(moment: Instant) -> datetime:
    return _EPOCH + timedelta(microseconds=moment // 1000)


def time_text(moment: Instant) -> str:
    """Japan time as ISO 8601, with milliseconds only where there are any."""
    whole, rest = _second_text(moment // SECOND), moment % SECOND
    return whole + _MILLISECONDS[rest // 1_000_000] if rest >= 1000 else whole


@lru_cache(maxsize=16)
def _second_text(seconds: int) -> str:
    return japan_time(seconds * SECOND).replace(tzinfo=None).isoformat()
