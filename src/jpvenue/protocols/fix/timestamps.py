"""FIX's UTCTimestamp."""

import re
from datetime import UTC, datetime
from functools import lru_cache

from jpvenue.core.units import SECOND, Instant

_MILLISECONDS = [f".{count:03d}" for count in range(1000)]
_FORM = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)(?:\.(\d{1,9}))?", re.ASCII)


def timestamp(moment: Instant) -> str:
    second, nanoseconds = divmod(moment, SECOND)
    return _second_text(second) + _MILLISECONDS[nanoseconds // 1_000_000]


def read_timestamp(text: str) -> Instant | None:
    if (found := _FORM.fullmatch(text)) is None:
        return None
    year, month, day, hour, minute, second = map(int, found.groups()[:6])
    try:
        start = datetime(year, month, day, hour, minute, tzinfo=UTC)
    except ValueError:
        return None
    return (int(start.timestamp()) + second) * SECOND + int((found[7] or "").ljust(9, "0"))


@lru_cache(maxsize=4)
def _second_text(second: int) -> str:
    return datetime.fromtimestamp(second, UTC).strftime("%Y%m%d-%H:%M:%S")
