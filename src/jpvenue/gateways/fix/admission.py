"""Finds the session that a connection's first message asks for, and lets it in or says why not."""

import time
from collections.abc import Mapping
from functools import partial

from jpvenue.gateways.fix.application import FixApplication
from jpvenue.gateways.fix.store import misaddressed_position, stranger_position, stream_name
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Connection
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position, Traffic
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin, codec, logon, sanitize
from jpvenue.protocols.fix.masking import masked, quotable
from jpvenue.protocols.fix.sanitize import Garbled, Message
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.protocols.refusal import InUse, Refused
from jpvenue.runtime.sequencer import Sequencer

_LONGEST_NAME = 40


class Admission:
    def __init__(
        self,
        comp_id: str,
        applications: Mapping[str, FixApplication],
        access: AccessControl,
        sequencer: Sequencer,
        reader: JournalReader,
    ) -> None:
        self.is_open = True
        self._comp_id, self._applications, self._access = comp_id, applications, access
        self._sequencer, self._reader = sequencer, reader

    def log_on(self, connection: Connection, data: bytes, may_wait: bool) -> FixApplication | None:
        """None if it was refused. With `may_wait`, a session in use raises InUse instead."""
        if isinstance(message := sanitize.read(data), Garbled):
            claimed = codec.value_of(data, 49) or ""
            client = claimed if claimed in self._applications else ""
            garbled = Refused(str(message), "check how the client frames it")
            self._record(client, data)
            self._refuse(connection, client, garbled)
            return None
        client = quotable(message.fields.get("49", "")[:_LONGEST_NAME])
        if may_wait and (wanted := self._applications.get(client)) and wanted.session.peer:
            raise InUse(wanted.session.peer.address)
        self._record(client, data)
        try:
            application = self._check(connection, message, client)
            application.session.log_on(connection, message, time.time_ns())
        except Refused as refused:
            if logon.may_be_told(message, refused):
                self._tell(connection, message, client, refused)
            self._refuse(connection, client, refused)
            return None
        return application

    def _check(self, connection: Connection, message: Message, client: str) -> FixApplication:
        application = self._applications.get(client)
        logon.check_address(
            message, application.out.version if application else None, self._comp_id
        )
        if application is None:
            # One that was removed may come back, with the numbers that its client has kept.
            has_numbers = self._reader.position(stream_name(client)) is not None
            raise (Refused if has_numbers else logon.SafeToTell)(
                f"no session has the SenderCompID {client or '(none)'}",
                "use a FIX session's id from `jpvenue ctl sessions`, "
                "or run `jpvenue ctl add-session`",
            )
        password = message.fields.get("554", "").encode("latin-1")
        self._access.check(application.config, connection.host, password)
        if connection.ending or not self.is_open:
            raise Refused(connection.ending or "the venue is stopping")
        return application

    def _record(self, client: str, data: bytes) -> None:
        self._sequencer.record(Traffic(stream_name(client), "in", masked(data)))

    def _tell(
        self, connection: Connection, message: Message, client: str, refused: Refused
    ) -> None:
        sequencer, number = self._sequencer, 1
        if not logon.resets(message) and (position := self._count_of(message, client, refused)):
            number, position.next_out = position.next_out, position.next_out + 1
            sequencer.keep(position)
        # In the client's own version, or its engine would not read it.
        envelope = codec.Envelope(message.fields["8"], self._comp_id, client or "?")
        logout = envelope.frame(
            admin.LOGOUT, number, timestamp(time.time_ns()), admin.logout(refused.reason)
        )
        sequencer.record(Traffic(stream_name(client), "out", logout))
        sequencer.after_commit(partial(connection.write, logout))

    def _count_of(self, message: Message, client: str, refused: Refused) -> Position | None:
        """Of the Logouts that this engine has had, if a change at the venue could let it in."""
        if client not in self._applications:
            return stranger_position(client, self._sequencer, self._reader)
        if not isinstance(refused, logon.Misaddressed):
            return None
        target = quotable(message.fields.get("56", "")[:_LONGEST_NAME])
        wanted = codec.Envelope(message.fields["8"], target, client)
        return misaddressed_position(wanted, self._sequencer, self._reader)

    def _refuse(self, connection: Connection, client: str, refused: Refused) -> None:
        note = f"{notes.LOGON_REFUSED}{connection.address}: {refused}"
        self._sequencer.note(stream_name(client), note)
        self._sequencer.after_commit(partial(connection.close, "logon refused"))
