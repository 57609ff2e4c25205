"""One port's connections that have not yet logged on."""

from collections.abc import Sequence
from typing import Protocol

from jpvenue.config.exposure import allows
from jpvenue.config.schema import Network


class Visitor(Protocol):
    host: str

    def abort(self, reason: str) -> None: ...


class Door:
    """When too many wait, the oldest goes: idle connections cannot keep a real client out."""

    def __init__(self, allowed: Sequence[Network], room: int) -> None:
        self._allowed, self._room = allowed, room
        self._waiting: dict[Visitor, None] = {}

    def arrive(self, visitor: Visitor) -> None:
        if not allows(self._allowed, visitor.host):
            visitor.abort("it is not on the port's allow list")
            return
        self._waiting[visitor] = None
        if len(self._waiting) > self._room:
            self.leave(oldest := next(iter(self._waiting)))
            oldest.abort(f"more than {self._room} connections were waiting to log on")

    def leave(self, visitor: Visitor) -> None:
        self._waiting.pop(visitor, None)
