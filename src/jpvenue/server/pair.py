"""A replicated venue's life: the standby first, and then, if its turn comes, the primary."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack

from jpvenue.config.schema import Config, Replication
from jpvenue.errors import SteppedDown, UsageError, VenueError
from jpvenue.ops import endpoints
from jpvenue.ops.api import build_standby_api
from jpvenue.ops.settings import check_fit
from jpvenue.replication.connection import Link, connect
from jpvenue.replication.follower import Follower
from jpvenue.replication.membership import Membership
from jpvenue.replication.primary import ReplicatedJournal
from jpvenue.replication.standby import Standby
from jpvenue.replication.trimming import keep_trimmed
from jpvenue.server import http, primary, tls
from jpvenue.server.node import Node, first_of

_QUIET_SECONDS = 3


async def serve(node: Node, config: Replication) -> None:
    tell, node.membership = node.audience.tell, Membership(node.local.folder)
    membership = node.membership
    follower = Follower(node.local, node.recovery, membership)
    standby = Standby(follower, _config_check(node), tell)
    async with AsyncExitStack() as opened:
        opened.callback(membership.close)
        links: list[Link] = []

        def complain(error: str) -> None:
            if not links:
                standby.trouble = f"no NATS server has let this venue in ({error})"

        async def follow() -> None:
            complaint = asyncio.get_running_loop().call_later(
                _QUIET_SECONDS, lambda: tell(f"Waiting: {standby.trouble}.")
            )
            connecting = connect(config, tls.nats_context(config), membership, complain)
            links.append(await opened.enter_async_context(connecting))
            complaint.cancel()
            await standby.follow(links[0])

        await first_of(follow(), _stand_by(node, standby))
        if not node.stop.is_set():
            await _lead(node, links[0], float(config.keep_hours) * 3600)


async def _lead(node: Node, link: Link, keep_seconds: float) -> None:
    tell = node.audience.tell
    journal = ReplicatedJournal(link, node.local, tell)
    writing = asyncio.ensure_future(journal.run())

    async def failure_to_write() -> None:
        await asyncio.shield(writing)

    try:
        trimming = keep_trimmed(link, node.local.reader, keep_seconds, tell)
        await first_of(primary.serve(node, journal), failure_to_write(), trimming)
        journal.resign()
        await writing
    except SteppedDown as reason:
        if node.stop.is_set():  # it must end, not come back as the standby
            raise VenueError(f"the venue stopped without a last commit: {reason}") from None
        raise
    finally:
        writing.cancel()


def _config_check(node: Node) -> Callable[[], str | None]:
    """It is worked out again only when the config or the data has changed."""
    checked: tuple[Config, int] | None = None
    verdict: str | None = None

    def misfit() -> str | None:
        nonlocal checked, verdict
        if checked != (now := (node.config, node.local.reader.last_id())):
            checked, verdict = now, None
            try:
                check_fit(node.config, node.recovery.engine, node.local.reader)
            except UsageError as error:
                verdict = f"{node.file.path} does not fit the data: {error}"
        return verdict

    return misfit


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
            await serving.enter_async_context(http.serving(build_standby_api(standby.health), node))
        endpoints.publish(node.local.folder, node.endpoints())
        await first_of(announce(), node.stop.wait(), node.reload_on_hangup(reload))
