"""Prices and instants, both as integers."""

from datetime import date, datetime, time, timedelta, timezone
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
    local = japan_time(moment).replace(tzinfo=None)
    return local.isoformat(timespec="milliseconds" if local.microsecond else "seconds")
