"""One port's connections that have not yet logged on."""

import resource
from collections.abc import Callable
from typing import Protocol

from jpvenue.config.exposure import allows
from jpvenue.config.schema import Config


class Peer(Protocol):
    host: str

    def abort(self, reason: str) -> None: ...


class PendingLogons:
    """When too many wait, the oldest goes: idle connections cannot keep a real client out."""

    def __init__(self, port: str, config: Callable[[], Config]) -> None:
        self._port, self._config = port, config
        self._waiting: dict[Peer, None] = {}

    def add(self, peer: Peer) -> None:
        config = self._config()
        if not allows(config.allowed_on(self._port), peer.host):
            peer.abort(f"it is not on the port's allow list; add it under `allow: {self._port}`")
            return
        self._waiting[peer] = None
        if len(self._waiting) > (room := _room(config)):
            self.discard(oldest := next(iter(self._waiting)))
            oldest.abort(f"more than {room} connections were waiting to log on")

    def discard(self, peer: Peer) -> None:
        self._waiting.pop(peer, None)


def _room(config: Config) -> int:
    """All ports together leave half of the process's file descriptors to the rest of the venue."""
    descriptors = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    if descriptors == resource.RLIM_INFINITY:
        return config.limits.waiting_connections
    share = descriptors // 2 // max(1, len(config.listen.tcp_ports()))
    return min(config.limits.waiting_connections, share)
