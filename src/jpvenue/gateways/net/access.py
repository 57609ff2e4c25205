"""Who may log on."""

import hmac
from collections.abc import Iterable

from jpvenue.config.exposure import allows
from jpvenue.config.schema import Session
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position
from jpvenue.runtime.sequencer import Sequencer

IN_USE = "the session is already logged on"


class AccessControl:
    def __init__(
        self, sessions: Iterable[Session], sequencer: Sequencer, reader: JournalReader
    ) -> None:
        self._sequencer = sequencer
        stored = ((each.id, reader.position(f"gate:{each.id}")) for each in sessions)
        self.disabled = {name for name, position in stored if position and position.disabled}

    def set_disabled(self, name: str, disabled: bool) -> None:
        """It is stored as the position of a stream that has no messages."""
        self.disabled = self.disabled | {name} if disabled else self.disabled - {name}
        batch, stream = self._sequencer.batch, f"gate:{name}"
        batch.positions = [each for each in batch.positions if each.stream != stream]
        batch.positions.append(Position(stream, self._sequencer.day, disabled=disabled))

    def refusal(
        self, session: Session, host: str, password: bytes, *, any_case: bool = False
    ) -> str | None:
        """Why this client may not have the session, if it may not."""
        if not allows(session.allow, host):
            return f"{host} is not on the session's allow list"
        if session.password is not None:
            right = session.password.encode()
            if any_case:
                password, right = password.upper(), right.upper()
            if not hmac.compare_digest(password, right):
                return "wrong password" if password else "no password was given"
        return "the operator has disabled the session" if session.id in self.disabled else None
