"""A day's sequenced messages, which a client can join at any number."""

from collections.abc import Callable, Iterator
from functools import partial

from jpvenue.gateways.net.connection import Chunk, Connection
from jpvenue.gateways.net.soup import NoSuchSession, SoupConnection
from jpvenue.gateways.net.stream import Stream
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Span
from jpvenue.protocols.soup import packets
from jpvenue.protocols.soup.packets import Accepted, Login
from jpvenue.runtime.sequencer import Action, Sequencer

_END = packets.packet(packets.END_OF_SESSION)


class Series(Stream):
    def __init__(self, name: str, sequencer: Sequencer, reader: JournalReader) -> None:
        super().__init__(name, sequencer, reader)
        self.members: set[SoupConnection] = set()
        self.taps: list[Callable[[list[bytes], Span], None]] = []
        self._listeners: set[Connection] = set()  # the members, as of what has been stored

    @property
    def is_begun(self) -> bool:
        """Has it today's first message?"""
        return self.position.epoch == packets.epoch_of(self.sequencer.day)

    def begin(self) -> None:
        """End the last day's session, and open today's."""
        for connection in list(self.members):
            self.then(partial(connection.write, _END))
            connection.disconnect("the trading day rolled")
        self.renumber(epoch=packets.epoch_of(self.sequencer.day))

    def deliver(self, messages: list[bytes], span: Span) -> None:
        if self._listeners:
            data, written = packets.sequenced(messages), self.once_written(span)
            for connection in self._listeners:
                connection.write(data, written)
        for tap in self.taps:
            tap(messages, span)

    def once_written(self, span: Span) -> Action | None:
        """What to do when a socket has taken these."""
        return None

    def is_current(self, login: Login) -> bool:
        return login.session in ("", str(self.position.epoch))

    def join(self, connection: SoupConnection, login: Login) -> None:
        if not self.is_current(login):
            self._replay_earlier_day(connection, login)
            return
        epoch, following = self.position.epoch, self.position.next_out
        first = min(login.sequence or following, following)

        def start() -> None:
            connection.write(Accepted(str(epoch), first).encode())
            if first < following:
                connection.play(self._replay((epoch, first, following - 1)))
            self._listeners.add(connection)

        self.members.add(connection)
        self.then(start)

    def leave(self, connection: SoupConnection) -> None:
        self.members.discard(connection)
        self.then(partial(self._listeners.discard, connection))

    def _replay_earlier_day(self, connection: SoupConnection, login: Login) -> None:
        named = login.session.isascii() and login.session.isdigit()
        ended = self.reader.position(self.name, int(login.session)) if named else None
        if named and int(login.session) in map(packets.epoch_of, self.reader.archived()):
            raise NoSuchSession(f"the session {login.session} has been archived")
        if ended is None or ended.next_out == 1:
            raise NoSuchSession(f"there is no session {login.session!a}")
        first = min(login.sequence or ended.next_out, ended.next_out)

        def start() -> None:
            connection.write(Accepted(login.session, first).encode())
            connection.play(self._replay((ended.epoch, first, ended.next_out - 1)))
            connection.write(_END, partial(connection.end, "it replayed an earlier day"))

        self.then(start)

    def _replay(self, span: Span) -> Iterator[Chunk]:
        for run in self.reader.sent(self.name, span):
            written = self.once_written((span[0], run[0].number, run[-1].number)) if run else None
            yield packets.sequenced(message.data for message in run), written
