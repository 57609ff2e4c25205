"""QuickFIX's acceptor, with no port of its own and driven by the event loop.

It validates and sequences all that comes in, and decides every session-level reply. Its callbacks
only copy messages into a list, since it holds its lock in them and frees the message afterwards.
"""

import os
import re
import shutil
import socket
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

import quickfix

from jpvenue.errors import VenueError
from jpvenue.gateways.fix.dictionary import write_lenient
from jpvenue.gateways.fix.settings import session_settings
from jpvenue.protocols.fix.codec import BEGIN_STRING

# A request that passed the session layer, a session message that did, or one that it wants sent.
Notice = tuple[Literal["request", "heard", "reply"], str]

_NUMBER = re.compile(rb"\x0134=[0-9]+\x01")
_SMALLEST_READ = 1024  # QuickFIX reads BUFSIZ bytes in one poll
_PORT_ATTEMPTS = 20


class _Callbacks(quickfix.Application):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.feeding = ""
        self.notices: list[Notice] = []  # of the session being fed
        self.unprompted: list[tuple[str, str]] = []  # others' heartbeats and time-outs
        self.error: BaseException | None = None

    def fromApp(self, message: Any, session_id: Any) -> None:
        try:
            self.notices.append(("request", message.toString()))
        except BaseException as error:  # one that escaped would end the process on the spot
            self.error = error

    def fromAdmin(self, message: Any, session_id: Any) -> None:
        try:
            self.notices.append(("heard", message.toString()))
        except BaseException as error:
            self.error = error

    def toAdmin(self, message: Any, session_id: Any) -> None:
        try:
            client = session_id.getTargetCompID().getValue()
            if client == self.feeding:
                self.notices.append(("reply", message.toString()))
            else:
                self.unprompted.append((client, message.toString()))
        except BaseException as error:
            self.error = error

    def _ignore(self, *arguments: Any) -> None:
        pass

    toApp = onCreate = onLogon = onLogout = _ignore


class Acceptor:
    def __init__(self, comp_id: str, clients: Iterable[str], data: Path) -> None:
        # Not in the data folder, whose path may be too long for a socket's.
        prefix = f"jpvenue-fix-{zlib.crc32(bytes(data.resolve())):08x}-"
        for left_by_a_kill in Path(tempfile.gettempdir()).glob(f"{prefix}*"):
            shutil.rmtree(left_by_a_kill, ignore_errors=True)
        self._folder = Path(tempfile.mkdtemp(prefix=prefix))
        self._address = str(self._folder / "quickfix")
        self._callbacks = _Callbacks()
        self._ids = {name: quickfix.SessionID(BEGIN_STRING, comp_id, name) for name in clients}
        write_lenient(self._folder / "dictionary.xml")
        self._acceptor = self._start()
        self._sessions = {n: quickfix.Session.lookupSession(i) for n, i in self._ids.items()}

    def connect(self, client: str, next_in: int) -> socket.socket:
        """A private line to QuickFIX, for a client whose Logon has been checked."""
        self._sessions[client].logon()
        self.expect(client, next_in)
        line = socket.socket(socket.AF_UNIX)
        line.connect(self._address)
        line.setblocking(False)
        self._poll()
        self._poll()
        return line

    def feed(self, client: str, line: socket.socket, messages: list[bytes]) -> list[Notice]:
        """Hand over whole messages, and return what became of them."""
        callbacks = self._callbacks
        callbacks.feeding, callbacks.notices = client, []
        notices, unsent = callbacks.notices, memoryview(b"".join(messages))
        polls_left = len(unsent) // _SMALLEST_READ + 2
        while unsent or (polls_left > 0 and not _all_taken(messages, notices)):
            try:
                unsent = unsent[line.send(unsent) if unsent else 0 :]
            except BlockingIOError:
                pass
            except ConnectionError:
                break  # QuickFIX has ended the session, and its Logout says why
            self._poll()
            polls_left -= 1
        callbacks.feeding = ""
        return notices

    def hang_up(self, line: socket.socket) -> None:
        line.close()
        self._poll()
        self._poll()

    def tick(self) -> list[tuple[str, str]]:
        """Run QuickFIX's timers. Returns each client, and the message that it is to be sent."""
        self._poll()
        due, self._callbacks.unprompted = self._callbacks.unprompted, []
        return due

    def log_out(self, client: str, reason: str) -> None:
        """The Logout comes from a later `tick`."""
        session = self._sessions[client]
        session.logout(reason)
        session.next(quickfix.UtcTimeStamp())

    def expected(self, client: str) -> int:
        return int(self._sessions[client].getExpectedTargetNum())

    def expect(self, client: str, next_in: int) -> None:
        self._sessions[client].setNextTargetMsgSeqNum(next_in)

    def close(self) -> None:
        self._acceptor.stop(True)
        shutil.rmtree(self._folder, ignore_errors=True)

    def _poll(self) -> None:
        self._acceptor.poll()
        if self._callbacks.error is not None:
            raise self._callbacks.error

    def _start(self) -> Any:
        """QuickFIX insists on a TCP port on every interface, so that is taken away at once."""
        private = socket.socket(socket.AF_UNIX)
        private.bind(self._address)
        private.listen()
        private.setblocking(False)
        for _ in range(_PORT_ATTEMPTS):
            port = _free_port()
            acceptor = quickfix.SocketAcceptor(
                self._callbacks, quickfix.NullStoreFactory(), self._settings(port)
            )
            try:
                acceptor.poll()
            except quickfix.RuntimeError:  # another process took the port in between
                del acceptor
                continue
            with private:
                os.dup2(private.fileno(), _listener_on(port), inheritable=False)
            return acceptor
        raise VenueError("QuickFIX could not be started: no TCP port is free")

    def _settings(self, port: int) -> Any:
        defaults = {
            "ConnectionType": "acceptor",
            "SocketAcceptPort": str(port),
            "NonStopSession": "Y",  # the day rolls by the venue's clock, not the wall's
            "DataDictionary": str(self._folder / "dictionary.xml"),
            "AllowUnknownMsgFields": "Y",
            "ValidateUserDefinedFields": "N",
            "ValidateFieldsOutOfOrder": "N",
            "ValidateFieldsHaveValues": "N",
        }
        return session_settings(defaults, ((each, {}) for each in self._ids.values()))


def _all_taken(messages: list[bytes], notices: list[Notice]) -> bool:
    """The usual case, in which no poll need be spent to find that nothing is left to read."""
    if len(notices) != len(messages) or notices[-1][0] != "request":
        return False
    last = _NUMBER.search(messages[-1])
    return last is not None and last[0].decode() in notices[-1][1]


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _listener_on(port: int) -> int:
    for descriptor in map(int, os.listdir("/dev/fd")):
        try:
            with socket.fromfd(descriptor, socket.AF_INET, socket.SOCK_STREAM) as copy:
                if copy.getsockname() == ("0.0.0.0", port):
                    return descriptor
        except OSError:
            continue
    raise VenueError("QuickFIX's listening socket was not found")
