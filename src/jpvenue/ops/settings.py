"""The configuration of a running venue, and changes to it. Each is made whole, or not at all."""

from typing import Any

from msgspec import structs

from jpvenue.config import exposure, reference
from jpvenue.config.file import ConfigFile
from jpvenue.config.roster import Roster
from jpvenue.config.schema import Config, Session
from jpvenue.core.engine import Engine
from jpvenue.core.events import CommandRefused
from jpvenue.errors import UsageError, VenueError
from jpvenue.gateways.group import Gateways
from jpvenue.inputs.convert import check_known
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Position
from jpvenue.journal.store import LocalJournal
from jpvenue.runtime.sequencer import Sequencer

_STREAM = "roster:"


def check_fit(written: Config, engine: Engine, reader: JournalReader) -> None:
    """Raises UsageError unless a venue could start on this config and this data."""
    if engine.ledger.now:
        config = _stored_roster(reader).yielding_to(written).applied_to(written)
        reference.rehearsed_changes(config, engine, engine.ledger.now)


def _stored_roster(reader: JournalReader) -> Roster:
    stored = reader.position(_STREAM)
    return Roster.decode(stored.setting) if stored else Roster()


class Settings:
    """`config` is the file's, with the operator's roster applied. Change it only inside a job."""

    def __init__(self, file: ConfigFile, sequencer: Sequencer, journal: LocalJournal) -> None:
        self._file, self._sequencer = file, sequencer
        self._roster = _stored_roster(journal.reader)
        self.config = self._roster.yielding_to(file.config).applied_to(file.config)
        reference.check_no_order_is_orphaned(self.config, sequencer.engine)
        self.gateways = Gateways(self.config, sequencer, journal)

    def resume(self) -> None:
        """At the start, once the engine is where the journal left off."""
        self.gateways.resume()
        self._apply(self._file.config, self._roster)

    def add_session(self, session: Session) -> None:
        if any(each.id.upper() == session.id.upper() for each in self.config.sessions):
            raise UsageError(f"{session.id} is a session already")
        for written in self._file.config.sessions:
            if written.id.upper() == session.id.upper():
                self._restore(written, session)
                return
        engine = self._sequencer.engine
        check_known("participant", session.participant, engine.ledger.participants)
        check_known("market", session.market, engine.markets)
        blotter = engine.ledger.blotters.get(session.id)
        if blotter and blotter.recent and blotter.trader.participant != session.participant:
            raise UsageError(
                f"{session.id} has traded for {blotter.trader.participant}, and would show its "
                "reports to another participant; choose a new id"
            )
        if session.password_file is not None:
            path = (self._file.path.parent / session.password_file).absolute()
            session = structs.replace(session, password_file=path)
        try:
            exposure.secured(session, self.config, self._file.path.parent)
        except ValueError as error:
            raise UsageError(str(error)) from None
        self._apply(self._file.config, self._roster.adding(session))

    def _restore(self, written: Session, asked: Session) -> None:
        """A session of the config comes back as the config has it, password and all."""
        for field in structs.fields(Session):
            if getattr(asked, field.name) not in (field.default, getattr(written, field.name)):
                raise UsageError(
                    f"{written.id} is in {self._file.path} with another {field.name}; "
                    "leave that option out, or change it there and reload"
                )
        self._apply(self._file.config, self._roster.restoring(written.id))

    def remove_session(self, name: str) -> None:
        check_known("session", name, [each.id for each in self.config.sessions])
        blotter = self._sequencer.engine.ledger.blotters.get(name)
        if blotter is not None and blotter.open:
            raise UsageError(
                f"{name} has {len(blotter.open)} open orders, whose fills would reach no one; "
                f"first run `jpvenue ctl cancel --session {name}`"
            )
        self._apply(self._file.config, self._roster.removing(name))

    async def reload(self) -> dict[str, Any]:
        """Says what became of the sessions."""
        sequencer = self._sequencer

        def job() -> dict[str, Any]:
            before = self.config
            self._apply(edited, self._roster)
            sequencer.note("", f"reloaded {self._file.path}", "operator")
            for warning in self._file.warnings:
                sequencer.note("", f"warning: {warning}", "operator")
            warnings = {"warnings": self._file.warnings} if self._file.warnings else {}
            return {"file": str(self._file.path), **_differences(before, self.config), **warnings}

        try:
            edited = await self._file.read_again()
            return await sequencer.call(job)
        except UsageError as error:
            sequencer.note("", f"reload was refused, and nothing changed: {error}", "operator")
            raise

    def _apply(self, written: Config, roster: Roster) -> None:
        sequencer, roster = self._sequencer, roster.yielding_to(written)
        config = roster.applied_to(written)
        commands = reference.rehearsed_changes(config, sequencer.engine, sequencer.now)
        if roster != self._roster:
            sequencer.keep(Position(_STREAM, sequencer.day, setting=roster.encode()))
        self._file.config, self._roster, self.config = written, roster, config
        self.gateways.configure(config, roster.hashes)
        for command in commands:
            for event in sequencer.execute(command):
                if isinstance(event, CommandRefused):  # stop, before half a change is stored
                    raise VenueError(f"the config could not be applied: {event.reason}")


def _differences(before: Config, after: Config) -> dict[str, list[str]]:
    old, new = ({each.id: each for each in config.sessions} for config in (before, after))
    return {
        "sessions_added": [name for name in new if name not in old],
        "sessions_removed": [name for name in old if name not in new],
        "sessions_changed": [name for name in new if old.get(name, new[name]) != new[name]],
    }
