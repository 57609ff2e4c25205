"""The connection to NATS, and what the venues on a stream tell each other beside it."""

import asyncio
import logging
import os
import ssl
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress

import msgspec
import nats
from nats.aio.client import Client
from nats.aio.msg import Msg

from jpvenue.config.schema import Replication
from jpvenue.errors import SteppedDown, UsageError
from jpvenue.replication.membership import Member, Membership
from jpvenue.replication.stream import (
    ANSWER_SECONDS,
    Stream,
    Unreachable,
    asking,
    heed_cancellation,
)

_RENEWALS_IN_A_LEASE = 6
_LONGEST_INTERVAL_SECONDS = 0.5
_COMPLAINT_SECONDS = 3


class Link:
    """Each venue announces its copy several times a lease. The primary's renews the lease.

    NATS stores none of these, so an idle venue adds nothing to the stream.
    """

    def __init__(self, client: Client, config: Replication, membership: Membership) -> None:
        self._complaint, self._complained_at = "", float("-inf")
        self.stream, self.membership = Stream(client, config), membership
        self.lease = float(config.lease_seconds)
        self.interval = min(self.lease / _RENEWALS_IN_A_LEASE, _LONGEST_INTERVAL_SECONDS)
        self.subject = f"jpvenue-peers.{config.stream}"
        self._client = client

    async def listen(self) -> None:
        async def hear(message: Msg) -> None:
            with suppress(msgspec.DecodeError):
                self.membership.hear(msgspec.json.decode(message.data, type=Member))

        await self._client.subscribe(self.subject, cb=hear)

    def note(self, complaint: str) -> None:
        self._complaint, self._complained_at = complaint, time.monotonic()

    def explain(self, error: Unreachable) -> str:
        """NATS tells of a refused login or permission apart from the request that it fails."""
        is_recent = time.monotonic() < self._complained_at + _COMPLAINT_SECONDS
        return f"{error}; NATS says: {self._complaint}" if is_recent else str(error)

    async def announce(self) -> None:
        if self._client.is_closed:  # nats-py gives up for good on a login that is revoked
            raise SteppedDown(f"NATS has closed the connection ({self._client.last_error})")
        with asking():
            await self._client.publish(self.subject, msgspec.json.encode(self.membership.own))

    def is_present(self, member: Member) -> bool:
        """A venue hears itself too, unless NATS denies it the subject."""
        return self.membership.silence(member) < self.lease

    def present(self) -> list[Member]:
        return list(filter(self.is_present, self.membership.others.values()))


def _is_worth_printing(record: logging.LogRecord) -> bool:
    """nats-py provokes this warning each time that a server hangs up on TLS."""
    return "from eof_received()" not in record.getMessage()


@asynccontextmanager
async def connect(
    config: Replication,
    tls: ssl.SSLContext | None,
    membership: Membership,
    complain: Callable[[str], None],
) -> AsyncIterator[Link]:
    """It keeps trying the servers in turn, now and whenever one goes."""
    password = os.environ.get(config.password_env) if config.password_env else None
    if config.password_env and not password:
        raise UsageError(f"replication: the environment variable {config.password_env} is not set")

    client = Client()
    link = Link(client, config, membership)

    async def on_error(error: Exception) -> None:
        heed_cancellation()
        # A server that refuses the login hangs up, and some attempts miss its reason.
        if not isinstance(error, BrokenPipeError | ConnectionResetError):
            link.note(text := str(error).removeprefix("nats: ") or type(error).__name__)
            complain(text)

    logging.getLogger("asyncio").addFilter(_is_worth_printing)
    await client.connect(
        list(config.servers),
        user=config.user,
        password=password,
        tls=tls,
        error_cb=on_error,
        max_reconnect_attempts=-1,
        reconnect_time_wait=0.1,  # type: ignore[arg-type]
        connect_timeout=1,
        ping_interval=1,
        pending_size=0,  # never replay a write from a buffer after a reconnection
    )
    try:
        await link.listen()
        yield link
    finally:
        with suppress(nats.errors.Error, OSError):
            await asyncio.wait_for(client.close(), ANSWER_SECONDS)
