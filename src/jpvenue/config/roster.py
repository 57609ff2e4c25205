"""The sessions that the operator has added to the config's, or removed from them.

A roster is stored, so its field names are part of the journal's format.
"""

from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import msgspec
from msgspec import Struct, field, structs

from jpvenue.config import exposure
from jpvenue.config.passwords import PasswordHash
from jpvenue.config.schema import Config, Session
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import convert


class Roster(Struct, frozen=True):
    added: dict[str, dict[str, Any]] = field(default_factory=dict)  # config keys, but no password
    hashes: dict[str, PasswordHash] = field(default_factory=dict)
    removed: frozenset[str] = frozenset()

    @classmethod
    def decode(cls, stored: bytes) -> Self:
        return msgspec.json.decode(stored, type=cls)

    def encode(self) -> bytes:
        return msgspec.json.encode(self)

    def adding(self, session: Session) -> "Roster":
        text = msgspec.json.encode(structs.replace(session, password=None), enc_hook=str)
        hashes = dict(self.hashes)
        if session.password is not None:
            hashes[session.id] = PasswordHash.of(session.comparable(session.password.encode()))
        return Roster({**self.added, session.id: msgspec.json.decode(text)}, hashes, self.removed)

    def removing(self, name: str) -> "Roster":
        return structs.replace(self._without({name}), removed=self.removed | {name})

    def restoring(self, name: str) -> "Roster":
        return structs.replace(self, removed=self.removed - {name})

    def yielding_to(self, config: Config) -> "Roster":
        """A config that has taken up an added session, or dropped a removed one, has the last word.

        So the id is free to come and go with the config from then on.
        """
        removed = self.removed & {session.id for session in config.sessions}
        written = {session.id.upper() for session in config.sessions}
        taken_up = {name for name in self.added if name.upper() in written}
        return structs.replace(self._without(taken_up), removed=removed)

    def applied_to(self, config: Config) -> Config:
        kept = (session for session in config.sessions if session.id not in self.removed)
        added = (_with_password(convert(keys, Session)) for keys in self.added.values())
        return structs.replace(config, sessions=(*kept, *added))

    def _without(self, names: set[str]) -> "Roster":
        added = {name: keys for name, keys in self.added.items() if name not in names}
        hashes = {name: each for name, each in self.hashes.items() if name not in names}
        return Roster(added, hashes, self.removed)


def _with_password(session: Session) -> Session:
    """If its source is gone, that session's logons are refused. The venue must still start."""
    with suppress(ValueError, UsageError):
        return exposure.with_password(session, Path())
    return session
