"""One port's connections that have not yet logged on."""

from collections.abc import Sequence
from typing import Protocol

from jpvenue.config.exposure import allows
from jpvenue.config.schema import Network


class Peer(Protocol):
    host: str

    def abort(self, reason: str) -> None: ...


class PendingLogons:
    """When too many wait, the oldest goes: idle connections cannot keep a real client out."""

    def __init__(self, allowed: Sequence[Network], room: int) -> None:
        self._allowed, self._room = allowed, room
        self._waiting: dict[Peer, None] = {}

    def add(self, peer: Peer) -> None:
        if not allows(self._allowed, peer.host):
            peer.abort("it is not on the port's allow list")
            return
        self._waiting[peer] = None
        if len(self._waiting) > self._room:
            self.discard(oldest := next(iter(self._waiting)))
            oldest.abort(f"more than {self._room} connections were waiting to log on")

    def discard(self, peer: Peer) -> None:
        self._waiting.pop(peer, None)
