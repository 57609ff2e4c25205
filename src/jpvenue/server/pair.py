"""A replicated venue's life: the standby first, and then, if its turn comes, the primary."""

import asyncio
from contextlib import AsyncExitStack

from jpvenue.config.schema import Replication
from jpvenue.errors import SteppedDown, VenueError
from jpvenue.ops import endpoints
from jpvenue.ops.api import build_standby_api
from jpvenue.replication.primary import ReplicatedJournal
from jpvenue.replication.standby import Standby
from jpvenue.replication.stream import Stream, connect
from jpvenue.server import http, primary
from jpvenue.server.node import Node, first_of

_QUIET_SECONDS = 3


async def serve(node: Node, config: Replication) -> None:
    lease, tell = float(config.lease_seconds), node.audience.tell
    standby = Standby(node.local, node.engine, node.reached, tell)
    async with AsyncExitStack() as opened:
        streams: list[Stream] = []

        async def follow() -> None:
            complaint = asyncio.get_running_loop().call_later(
                _QUIET_SECONDS, tell, "Waiting: no NATS server has let this venue in."
            )
            streams.append(await opened.enter_async_context(connect(config)))
            complaint.cancel()
            await standby.follow(streams[0], lease)

        await first_of(follow(), _stand_by(node, standby))
        if node.stop.is_set():
            return
        node.reached = standby.reached
        journal = ReplicatedJournal(streams[0], node.local, standby.last, lease, tell)
        writing = asyncio.ensure_future(journal.run())
        opened.callback(writing.cancel)

        async def failure_to_write() -> None:
            await asyncio.shield(writing)

        try:
            await first_of(primary.serve(node, journal), failure_to_write())
            journal.resign()
            await writing
        except SteppedDown as reason:
            if node.stop.is_set():  # it must end, not come back as the standby
                raise VenueError(f"the venue stopped without a last commit: {reason}") from None
            raise


async def _stand_by(node: Node, standby: Standby) -> None:
    """Offers health, until the venue is told to stop."""

    async def announce() -> None:
        await standby.has_primary.wait()
        node.audience.standing_by(node.endpoints())
        await node.stop.wait()

    async def reload() -> None:
        """It is applied at the takeover."""
        node.file.config = await node.file.read_again()

    async with AsyncExitStack() as serving:
        if "http" in node.listeners:
            app = build_standby_api(lambda: standby.trouble)
            await serving.enter_async_context(http.serving(app, node))
        endpoints.publish(node.local.folder, node.endpoints())
        await first_of(announce(), node.stop.wait(), node.reload_on_hangup(reload))
