"""Who may log on."""

import hmac
from collections.abc import Mapping

from jpvenue.config import exposure
from jpvenue.config.passwords import PasswordHash
from jpvenue.config.schema import Config, Session
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position
from jpvenue.protocols.refusal import Refused
from jpvenue.runtime.sequencer import Sequencer


class AccessControl:
    def __init__(self, config: Config, sequencer: Sequencer, reader: JournalReader) -> None:
        # Of the passwords that were given to `add-session`.
        self.hashes: Mapping[str, PasswordHash] = {}
        self._is_exposed = exposure.is_exposed(config)
        self._sequencer, self._reader = sequencer, reader
        self._disabled: dict[str, bool] = {}

    def is_disabled(self, name: str) -> bool:
        if name not in self._disabled:
            stored = self._reader.position(f"gate:{name}")
            self._disabled[name] = stored is not None and stored.disabled
        return self._disabled[name]

    def set_disabled(self, name: str, disabled: bool) -> None:
        self._disabled[name] = disabled
        self._sequencer.keep(Position(f"gate:{name}", self._sequencer.day, disabled=disabled))

    def has_password(self, session: Session) -> bool:
        return session.password is not None or session.id in self.hashes

    def check(self, session: Session, host: str, password: bytes) -> None:
        """Raises Refused."""
        if not exposure.allows(session.allow, host):
            raise Refused(f"{host} is not on the session's allow list", "add it under `allow`")
        if source := session.password_env or session.password_file:
            raise Refused(
                "the venue cannot read the session's password",
                f"put it in {source}, then reload or restart the venue",
            )
        if not self.has_password(session):
            if self._is_exposed and not exposure.restricts(session.allow):
                raise Refused("the session is unprotected", "give it a password or an `allow` list")
        elif not password:
            where = "tag 554" if session.speaks_fix else "the login"
            raise Refused("no password was given", f"send the session's password in {where}")
        elif not self._is_right(session, password):
            raise Refused("wrong password")
        if self.is_disabled(session.id):
            cure = f"run `jpvenue ctl enable {session.id}`"
            raise Refused("the operator has disabled the session", cure)

    def _is_right(self, session: Session, password: bytes) -> bool:
        given = session.comparable(password)
        if session.password is None:
            return self.hashes[session.id].matches(given)
        return hmac.compare_digest(given, session.comparable(session.password.encode()))
