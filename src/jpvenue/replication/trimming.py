"""The primary drops the stream's old messages, but none that a known standby has yet to read."""

import asyncio
import time
from bisect import bisect_left
from collections.abc import Callable

from jpvenue.core.units import SECOND
from jpvenue.errors import UsageError
from jpvenue.journal.reader import JournalReader
from jpvenue.replication.connection import Link
from jpvenue.replication.membership import Member
from jpvenue.replication.stream import Unreachable

_LONGEST_PAUSE = 60


async def keep_trimmed(
    link: Link, reader: JournalReader, keep_seconds: float, tell: Callable[[str], None]
) -> None:
    """Never returns."""
    told = None
    while True:
        # The first pause also gives every standby that is running the time to be heard.
        await asyncio.sleep(max(link.interval * 2, min(keep_seconds / 4, _LONGEST_PAUSE)))
        try:
            absent = await _trim(link, reader, time.time_ns() - int(keep_seconds * SECOND))
            news = absent and (
                f"the standby at {absent.place} is away, and still needs it. If that one is gone "
                f"for good, run `jpvenue ctl forget-standby {absent.id}`"
            )
        except (Unreachable, UsageError) as error:
            news = str(error).removesuffix(".")
        if news and news != told:
            tell(f"The stream is not being trimmed: {news}.")
        told = news


async def _trim(link: Link, reader: JournalReader, oldest_kept: int) -> Member | None:
    """Returns the absent standby that holds it back, if one does."""
    stream, held = link.stream, reader.held()
    extent = await stream.extent()
    stream.check_settings()  # they may have been changed since
    if (first := await stream.read(extent.first, from_leader=True)) is None:
        return None
    last_old = held.start + bisect_left(held, oldest_kept, key=reader.wall_of) - 1
    others = link.membership.others.values()
    needy = [each for each in others if first.after <= each.batch < last_old]
    needed = min((each.batch for each in needy), default=last_old)
    start = await stream.entry_after(needed, extent)
    if start > extent.first:
        await stream.trim(start)
    return next((each for each in needy if not link.is_present(each)), None)
