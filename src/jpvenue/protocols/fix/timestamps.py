"""FIX's UTCTimestamp."""

import re
from datetime import UTC, datetime
from functools import lru_cache

from jpvenue.core.units import SECOND, Instant

_MILLISECOND = SECOND // 1000
_FORM = re.compile(r"(\d{4})(\d\d)(\d\d)-(\d\d):(\d\d):([0-5]\d|60)(?:\.(\d{1,9}))?", re.ASCII)


def timestamp(moment: Instant) -> str:
    return _millisecond_text(moment // _MILLISECOND)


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
def _millisecond_text(milliseconds: int) -> str:
    second, fraction = divmod(milliseconds, 1000)
    return f"{_second_text(second)}.{fraction:03d}"


@lru_cache(maxsize=4)
def _second_text(second: int) -> str:
    return datetime.fromtimestamp(second, UTC).strftime("%Y%m%d-%H:%M:%S")
