"""The primary's journal: the cluster first, then its own copy, and only then the replies."""

import asyncio
import time
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from jpvenue.errors import SteppedDown
from jpvenue.journal.records import Batch
from jpvenue.journal.store import LocalJournal
from jpvenue.replication import entries
from jpvenue.replication.connection import Link
from jpvenue.replication.stream import Gone, Unreachable

_MOST_WAITING = 32
_MOST_MESSAGES_IN_AN_ENTRY = 10_000
_RETRY_SECONDS = 0.05
# Longer than NATS takes to elect a leader, so that losing one node disconnects no client.
PATIENCE_SECONDS = 15


class _Waiting(NamedTuple):
    batch: Batch | None
    snapshot: bytes | None
    stored: Callable[[], None]


class ReplicatedJournal:
    """One entry is in flight at a time. Batches that are sealed meanwhile share the next."""

    commits_are_cheap = False

    def __init__(self, link: Link, local: LocalJournal, tell: Callable[[str], None]) -> None:
        self.trouble: str | None = None
        self._link, self._stream, self._local, self._tell = link, link.stream, local, tell
        self._own = link.membership.own
        self._own.is_primary, self._last, self._announced_at = True, self._own.sequence, 0.0
        self._stream.led, self._answered_at = self._own.stream, time.monotonic()
        self._after = local.reader.end()
        self._waiting: deque[_Waiting] = deque()
        self._has_work = asyncio.Event()
        self._resigning = False

    @property
    def is_congested(self) -> bool:
        return len(self._waiting) >= _MOST_WAITING

    def append(self, batch: Batch, snapshot: bytes | None, stored: Callable[[], None]) -> None:
        self._waiting.append(_Waiting(batch, snapshot, stored))
        self._has_work.set()

    def when_stored(self, action: Callable[[], None]) -> None:
        """Even a mere answer waits until the cluster confirms that this is still the primary."""
        self._waiting.append(_Waiting(None, None, action))
        self._has_work.set()

    def resign(self) -> None:
        """Make `run` return, and let the standby take over without waiting out the lease."""
        self._resigning = True
        self._has_work.set()

    async def run(self) -> None:
        """Raises SteppedDown if another venue has written, or the cluster stays silent."""
        while self._waiting or not self._resigning:
            if not self._waiting:
                self._has_work.clear()
                with suppress(TimeoutError):
                    await asyncio.wait_for(self._has_work.wait(), self._link.interval)
            group = self._next_group()
            if batches := [each.batch for each in group if each.batch is not None]:
                await self._write(batches)
            else:
                await self._insist(partial(self._stream.ends_at, self._last))
            for _ in group:
                batch, snapshot, stored = self._waiting.popleft()
                if batch is None:
                    stored()
                else:
                    self._after = (batch.id, batch.wall)
                    self._local.append(batch, snapshot, stored)
            if batches:
                self._remember()
            await self._announce()
        await self._announce(at_once=True)  # its successor needs its last word on the standbys
        await self._write([], resigned=True)
        self._remember()

    def _remember(self) -> None:
        self._link.membership.advance(self._own.stream, self._last, self._after, leads=True)

    async def _announce(self, at_once: bool = False) -> None:
        if at_once or time.monotonic() > self._announced_at + self._link.interval / 2:
            self._announced_at, self._own.trouble = time.monotonic(), self.trouble
            with suppress(Unreachable):
                await self._link.announce()

    def _next_group(self) -> list[_Waiting]:
        group, size = [], 0
        for each in self._waiting:
            group.append(each)
            size += len(each.batch.traffic) if each.batch else 0
            if size > _MOST_MESSAGES_IN_AN_ENTRY:
                break
        return group

    async def _write(self, batches: list[Batch], resigned: bool = False) -> None:
        stream = self._stream
        for record in entries.records(
            stream.writer, self._after, batches, stream.largest_part, resigned
        ):
            await self._insist(partial(stream.append, record, self._last))
            self._last += 1

    async def _insist(self, attempt: Callable[[], Awaitable[bool]]) -> None:
        """An attempt is False if another venue has written."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                if time.monotonic() > self._answered_at + self._link.lease:
                    await self._stream.extent()  # meanwhile, another may have taken its name
                if not await attempt():
                    raise SteppedDown("another venue has taken over the stream")
            except Gone as error:
                raise SteppedDown(str(error)) from None
            except Unreachable as error:
                was_well, self.trouble = self.trouble is None, self._link.explain(error)
                if was_well:
                    self._tell(f"Nothing is being acknowledged: {self.trouble}.")
                if time.monotonic() > deadline:
                    raise SteppedDown(f"for {PATIENCE_SECONDS} s, {self.trouble}") from None
                await self._announce()
                await asyncio.sleep(_RETRY_SECONDS)
            else:
                if self.trouble is not None:
                    self._tell("The NATS cluster answers again.")
                self.trouble, self._answered_at = None, time.monotonic()
                return
