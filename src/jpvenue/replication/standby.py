"""Follows the stream into the local journal and the engine, and takes over when it falls silent."""

import asyncio
import time
from collections.abc import Callable
from typing import Any

from jpvenue.errors import UsageError, VenueError
from jpvenue.replication import entries, succession
from jpvenue.replication.connection import Link
from jpvenue.replication.follower import Follower
from jpvenue.replication.membership import Member
from jpvenue.replication.stream import Extent, Unreachable

_POLL_SECONDS = 0.02
_RETRY_SECONDS = 0.2
_INTERVALS_TO_HEAR_OTHERS = 2


class Standby:
    def __init__(
        self, follower: Follower, misfit: Callable[[], str | None], tell: Callable[[str], None]
    ) -> None:
        """`misfit` says why this venue's config could not run on the data as it stands."""
        self.has_primary = asyncio.Event()  # set once it is level with a primary that lives
        self.trouble: str | None = "it has not reached the NATS cluster yet"
        self._follower, self._misfit, self._tell = follower, misfit, tell
        self._link: Link | None = None
        self._extent = Extent("", 1, 0)
        self._told: str | None = None
        self._may_write = False  # as last tried
        # By the monotonic clock: when it had last read all that the stream was seen to hold, when
        # the lease last began to run, and since when it has been listening.
        self._level_at = self._heard_at = self._listening_since = 0.0

    def health(self) -> tuple[str | None, dict[str, Any]]:
        """Why it could not take over now, if it could not; and where it stands."""
        facts = {
            "stream": self._extent.identity or None,
            "batch": self._follower.end[0],
            "behind": max(0, self._extent.last - self._follower.last),
        }
        if (link := self._link) is None or self.trouble:
            return self.trouble, facts
        if time.monotonic() > self._level_at + link.lease:
            return "it has yet to catch up with the stream", facts
        stalled = (f"the primary is stalled: {m.trouble}" for m in link.present() if m.trouble)
        return next(stalled, None) or self._obstacle(link), facts

    async def follow(self, link: Link) -> None:
        """Returns once this venue holds the lease."""
        self._link = link
        self._heard_at = self._listening_since = time.monotonic()
        while True:
            try:
                await self._look(link)
                await self._read(link)
                if self._lease_is_free(link) and await self._claim(link):
                    return
                if not (obstacle := self._obstacle(link)) or self.has_primary.is_set():
                    self._report(obstacle)
            except Unreachable as error:
                # The primary could not renew the lease meanwhile, so it runs afresh.
                self.trouble, self._heard_at = link.explain(error), time.monotonic()
                self._may_write = False
                self._report(self.trouble)
                await asyncio.sleep(_RETRY_SECONDS)

    def _report(self, obstacle: str | None) -> None:
        if obstacle and not self._told:
            self._tell(f"Waiting: {obstacle}.")
        self._told = obstacle

    async def _look(self, link: Link) -> None:
        stream, follower, known = link.stream, self._follower, self._extent
        await link.announce()
        if not known.identity:
            await stream.create_if_missing()
        extent = await stream.extent()
        if (
            extent.identity != known.identity
            or not extent.first - 1 <= follower.last <= extent.last
        ):
            stream.check_settings()
            await follower.join(stream, extent)
            self._heard_at = self._listening_since = time.monotonic()
            if known.identity not in ("", extent.identity):
                self._tell(f"The stream {stream.name} has been made again. This venue rejoins it.")
        self._extent = extent
        if not self._may_write:
            await stream.try_writing()
        self._may_write, self.trouble = True, None

    async def _read(self, link: Link) -> None:
        """For one interval, or until the lease is free."""
        follower, seen_at = self._follower, time.monotonic()
        while time.monotonic() < seen_at + link.interval:
            if has_read := await follower.read(link.stream):
                self._heard_at = time.monotonic()
            if primary := self._primary(link):
                follower.compare_with(primary)
            if follower.last >= self._extent.last:
                self._level_at = seen_at
                is_news = has_read and follower.last > self._extent.last
                if follower.is_vouched_for and (primary or is_news) and not follower.has_resigned:
                    self.has_primary.set()
                if not has_read and follower.has_resigned:
                    return
            if not has_read:
                await asyncio.sleep(_POLL_SECONDS)

    def _primary(self, link: Link) -> Member | None:
        """One that has spoken since this venue joined, and says that it can store."""
        listened = time.monotonic() - self._listening_since
        for member in link.present():
            silence = link.membership.silence(member)
            if member.is_primary and not member.trouble and silence < listened:
                self._heard_at = max(self._heard_at, time.monotonic() - silence)
                return member
        return None

    def _lease_is_free(self, link: Link) -> bool:
        now = time.monotonic()
        if self._extent.last == self._follower.last == 0:
            return now > self._listening_since + _INTERVALS_TO_HEAR_OTHERS * link.interval
        return self._follower.has_resigned or now > self._heard_at + link.lease

    def _obstacle(self, link: Link) -> str | None:
        if not link.is_present(link.membership.own):
            return f"NATS must let this venue publish and subscribe to {link.subject}"
        if link.stream.is_full:
            return f"the stream {link.stream.name} has reached its max_msgs or max_bytes"
        doubt = self._doubt(link)
        return doubt.told(self._follower.folder) if doubt else self._misfit()

    def _doubt(self, link: Link) -> succession.Doubt | None:
        present, (identity, _, last) = link.present(), self._extent
        if self._follower.is_vouched_for:
            return succession.outrun(link.membership, but=[m for m in present if m.is_primary])
        return succession.outrun(link.membership) or succession.unproven(
            link.membership, present, identity, last
        )

    def _give_up_or_wait(self, link: Link, obstacle: str) -> None:
        """One that is starting gives up, unless the other venue's start could remove the doubt."""
        doubt = self._doubt(link)
        if not (self.has_primary.is_set() or (doubt and doubt.awaits_a_venue)):
            raise (UsageError if obstacle == self._misfit() else VenueError)(obstacle)
        self._report(obstacle)

    async def _claim(self, link: Link) -> bool:
        """It can succeed only if this venue has read everything before it."""
        stream, follower = link.stream, self._follower
        extent = await stream.extent()
        if (extent.identity, extent.last) != (self._extent.identity, follower.last):
            return False
        self._extent = extent
        follower.check_not_ahead()
        if obstacle := self._obstacle(link):
            if time.monotonic() > self._listening_since + link.lease:
                self._give_up_or_wait(link, obstacle)
            await asyncio.sleep(_RETRY_SECONDS)
            return False
        [claim] = entries.records(stream.writer, follower.end, [], 1 << 20)
        if won := await stream.append(claim, follower.last):
            link.membership.advance(extent.identity, follower.last + 1, follower.end, leads=True)
        return won
