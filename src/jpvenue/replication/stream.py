"""The JetStream stream, as a log that can be appended to only at its expected end."""

import asyncio
import os
import secrets
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import NamedTuple

import nats
from nats.aio.client import Client
from nats.js import JetStreamContext, api, errors

from jpvenue.config.schema import Replication
from jpvenue.errors import UsageError, VenueError

_ANSWER_SECONDS = 1.0
_ROOM_FOR_HEADERS = 1024
_WRONG_LAST_SEQUENCE = 10071
_HEADER = "Jpvenue"


class Unreachable(Exception):
    """The cluster gave no answer. A write may or may not have been stored."""


class Record(NamedTuple):
    """One message. An entry too large for one is several, and `more` follow this."""

    writer: str
    after: int  # the last batch that was whole in the stream before this entry
    part: int
    more: int
    data: bytes


@contextmanager
def _asking() -> Iterator[None]:
    try:
        yield
    except (nats.errors.Error, OSError) as error:
        cause = getattr(error, "description", None) or str(error) or type(error).__name__
        raise Unreachable(f"the NATS cluster has no quorum, or is out of reach ({cause})") from None


class Stream:
    def __init__(self, client: Client, config: Replication) -> None:
        self.writer = secrets.token_hex(8)
        self._client, self._config = client, config
        self._name, self._subject = config.stream, f"jpvenue.{config.stream}"
        self._jetstream: JetStreamContext = client.jetstream(timeout=_ANSWER_SECONDS)

    @property
    def largest_part(self) -> int:
        return self._client.max_payload - _ROOM_FOR_HEADERS

    async def create_if_missing(self) -> None:
        wanted = api.StreamConfig(
            name=self._name,
            subjects=[self._subject],
            storage=api.StorageType.FILE,
            num_replicas=self._config.replicas,
            discard=api.DiscardPolicy.NEW,
            allow_direct=True,
            deny_delete=True,
        )
        with _asking():
            try:
                await self._jetstream.stream_info(self._name)
            except errors.NotFoundError:
                await self._jetstream.add_stream(wanted)

    async def bounds(self) -> range:
        """The sequence numbers that it holds, from its leader."""
        with _asking():
            info = await self._jetstream.stream_info(self._name)
        if info.cluster is not None and not info.cluster.leader:
            raise Unreachable("the NATS cluster has no quorum (the stream has no leader)")
        return range(max(1, info.state.first_seq), info.state.last_seq + 1)

    async def read(self, sequence: int, *, from_leader: bool = False) -> Record | None:
        """None if there is none yet. A replica that lags may say so of one that exists."""
        with _asking():
            try:
                message = await self._jetstream.get_msg(
                    self._name, sequence, direct=not from_leader
                )
            except errors.NotFoundError:
                return None
        try:
            writer, *numbers = (message.headers or {})[_HEADER].split()
            after, part, more = map(int, numbers)
        except (KeyError, ValueError):
            raise VenueError(
                f"message {sequence} of the stream {self._name} is not jpvenue's"
            ) from None
        return Record(writer, after, part, more, message.data or b"")

    async def append(self, record: Record, last: int) -> bool:
        """False if another writer has the place after `last`. Safe to repeat after Unreachable."""
        headers = {
            api.Header.EXPECTED_LAST_SEQUENCE.value: str(last),
            _HEADER: " ".join(map(str, record[:-1])),
        }
        with _asking():
            try:
                await self._jetstream.publish(self._subject, record.data, headers=headers)
            except errors.APIError as error:
                if error.err_code != _WRONG_LAST_SEQUENCE:
                    raise
            else:
                return True
        if (there := await self.read(last + 1, from_leader=True)) is not None:
            return there.writer == record.writer  # an earlier attempt, whose answer was lost
        if last >= (await self.bounds()).stop:
            raise VenueError(f"the stream {self._name} has lost messages that it acknowledged")
        raise Unreachable("the NATS cluster is still deciding an earlier write")


@asynccontextmanager
async def connect(config: Replication) -> AsyncIterator[Stream]:
    """It keeps trying the servers in turn, now and whenever one goes."""
    password = os.environ.get(config.password_env) if config.password_env else None
    if config.password_env and not password:
        raise UsageError(f"replication: the environment variable {config.password_env} is not set")

    async def ignore(error: Exception) -> None:
        """Each request reports its own failure."""

    client = await nats.connect(
        list(config.servers),
        user=config.user,
        password=password,
        error_cb=ignore,
        max_reconnect_attempts=-1,
        reconnect_time_wait=0.1,
        connect_timeout=1,
        ping_interval=1,
        pending_size=0,  # never replay a write from a buffer after a reconnection
    )
    try:
        yield Stream(client, config)
    finally:
        with suppress(nats.errors.Error, OSError):
            await asyncio.wait_for(client.close(), _ANSWER_SECONDS)
