"""The JetStream stream, as a log that can be appended to only at its expected end."""

import asyncio
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import nats
from nats.aio.client import Client
from nats.js import JetStreamContext, api, errors

from jpvenue.config.schema import Replication
from jpvenue.core.units import SECOND
from jpvenue.errors import UsageError, VenueError
from jpvenue.replication import settings

ANSWER_SECONDS = 1.0
_ROOM_FOR_HEADERS = 1024
_WRONG_STREAM = 10060
_WRONG_LAST_SEQUENCE = 10071
_TOO_FEW_NODES = 10005
_CLUSTER_NOT_READY = (None, 10008, _TOO_FEW_NODES)
_SILENT_REPLICA = 3 * SECOND  # the leader hears from each one every second
_HEADER = "Jpvenue"
_RENAME = "stop both venues, and give replication.stream a new name on both"


class Unreachable(Exception):
    """The cluster gave no answer, or a refusal that may pass. A write may have been stored."""


class Gone(Unreachable):
    """The stream has been deleted, or has lost what it acknowledged."""


class Record(NamedTuple):
    """One message. An entry too large for one is several, and `more` follow this."""

    writer: str
    after: int  # the last batch that was whole in the stream before this entry
    part: int
    more: int
    data: bytes


class Extent(NamedTuple):
    """The sequence numbers that it holds. If it is empty, `first` is `last` + 1."""

    identity: str  # one that is deleted and made again has another
    first: int
    last: int


def heed_cancellation() -> None:
    """In Python 3.11, nats-py's `wait_for` loses one that comes just as an answer does."""
    if (task := asyncio.current_task()) is not None and task.cancelling():
        raise asyncio.CancelledError


@contextmanager
def asking() -> Iterator[None]:
    heed_cancellation()
    try:
        yield
    except (nats.errors.Error, OSError) as error:
        cause = getattr(error, "description", None) or str(error) or type(error).__name__
        if (code := getattr(error, "err_code", None)) not in _CLUSTER_NOT_READY:
            raise Unreachable(f"NATS refuses: {cause} (error {code})") from None
        if code == _TOO_FEW_NODES:
            cause += "; has it as many nodes as replication.replicas?"
        elif isinstance(error, errors.ServiceUnavailableError) and not error.description:
            cause = "nothing answers for JetStream; is it enabled, for this account too?"
        raise Unreachable(f"the NATS cluster has no quorum, or is out of reach ({cause})") from None


class Stream:
    def __init__(self, client: Client, config: Replication) -> None:
        self.name, self.writer = config.stream, secrets.token_hex(8)
        self.is_full = False  # as `extent` last found it
        self.led: str | None = None  # the identity that it had when this venue took the lease
        self._client, self._subject = client, f"jpvenue.{config.stream}"
        self._jetstream: JetStreamContext = client.jetstream(timeout=ANSWER_SECONDS)
        self._settings = settings.wanted(self.name, self._subject, config.replicas)

    @property
    def largest_part(self) -> int:
        limits = (self._client.max_payload, self._settings.max_msg_size or 0)
        smallest = min(limit for limit in limits if limit > 0)
        return max(smallest - _ROOM_FOR_HEADERS, smallest // 2)

    async def create_if_missing(self) -> None:
        with asking():
            try:
                await self._jetstream.stream_info(self.name)
            except errors.NotFoundError:
                await self._jetstream.add_stream(self._settings)

    def check_settings(self) -> None:
        """As `extent` last found them."""
        if wrong := list(settings.objections(self._settings, self._subject)):
            raise UsageError(
                f"the NATS stream {self.name} cannot keep the journal: {'; '.join(wrong)}. "
                f"Change that, or {_RENAME}."
            )

    async def extent(self) -> Extent:
        """From its leader, and only while that has a quorum."""
        with asking():
            try:
                info = await self._jetstream.stream_info(self.name)
            except errors.NotFoundError:
                raise Gone(f"the stream {self.name} has been deleted") from None
        if info.cluster is not None and not _has_quorum(info.cluster):
            raise Unreachable("the NATS cluster has no quorum (the stream has too few replicas)")
        self._settings, state = info.config, info.state
        identity = f"{self.name} of {info.created:%Y-%m-%dT%H:%M:%S.%fZ}"
        if self.led not in (None, identity):
            raise Gone(f"the stream {self.name} has been made again")
        self.is_full = 0 < (info.config.max_msgs or 0) <= state.messages or (
            0 < (info.config.max_bytes or 0) <= state.bytes + _ROOM_FOR_HEADERS
        )
        first = state.first_seq if state.messages else state.last_seq + 1
        return Extent(identity, first, state.last_seq)

    async def try_writing(self) -> None:
        """It stores nothing, since it names another stream. It fails where a write is barred."""
        headers = {api.Header.EXPECTED_STREAM.value: f"not-{self.name}"}
        with asking():
            try:
                await self._jetstream.publish(self._subject, b"", headers=headers)
            except errors.APIError as error:
                if error.err_code != _WRONG_STREAM:
                    raise

    async def read(self, sequence: int, *, from_leader: bool = False) -> Record | None:
        """None if there is none yet. A replica that lags may say so of one that exists."""
        direct = bool(self._settings.allow_direct) and not from_leader
        with asking():
            try:
                message = await self._jetstream.get_msg(self.name, sequence, direct=direct)
            except errors.NotFoundError:
                return None
        try:
            writer, *numbers = (message.headers or {})[_HEADER].split()
            after, part, more = map(int, numbers)
        except (KeyError, ValueError):
            raise VenueError(
                f"message {sequence} of the stream {self.name} is not jpvenue's. Let nothing else "
                f"publish to {self._subject}. Then {_RENAME}."
            ) from None
        return Record(writer, after, part, more, message.data or b"")

    async def entry_after(self, batch: int, extent: Extent) -> int:
        """Where a copy that ends at this batch starts to read: the last whole entry that fits."""
        low, high = extent.first, extent.last + 1
        while low < high:
            middle = (low + high) // 2
            record = await self.read(middle, from_leader=True)
            low, high = (low, middle) if record and record.after > batch else (middle + 1, high)
        while low > extent.first and (record := await self.read(low - 1, from_leader=True)):
            low -= record.part + 1
            if not record.more:
                break
        return max(low, extent.first)

    async def append(self, record: Record, last: int) -> bool:
        """False if another writer has the place after `last`. Safe to repeat after Unreachable."""
        headers = {
            api.Header.EXPECTED_LAST_SEQUENCE.value: str(last),
            _HEADER: " ".join(map(str, record[:-1])),
        }
        with asking():
            try:
                await self._jetstream.publish(self._subject, record.data, headers=headers)
            except errors.NoStreamResponseError:
                await self.extent()  # it may be gone
                raise
            except errors.APIError as error:
                if error.err_code != _WRONG_LAST_SEQUENCE:
                    raise
            else:
                return True
        if (there := await self.read(last + 1, from_leader=True)) is not None:
            return there.writer == record.writer  # an earlier attempt, whose answer was lost
        if await self.ends_at(last):
            raise Unreachable("the NATS cluster is still deciding an earlier write")
        if (await self.extent()).first <= last + 1:
            raise Unreachable("the NATS cluster has just decided an earlier write")
        return False

    async def ends_at(self, last: int) -> bool:
        if (end := (await self.extent()).last) < last:
            raise Gone(f"the stream {self.name} has lost messages that it acknowledged")
        return end == last

    async def trim(self, first: int) -> None:
        """Drop every message before this one."""
        with asking():
            await self._jetstream.purge_stream(self.name, seq=first)


def _has_quorum(cluster: api.ClusterInfo) -> bool:
    replicas = cluster.replicas or []
    live = sum(not each.offline and (each.active or 0) < _SILENT_REPLICA for each in replicas)
    return bool(cluster.leader) and 2 * (live + 1) > len(replicas) + 1
