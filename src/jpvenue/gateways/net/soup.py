"""One SoupBinTCP connection: login, heartbeats and time-outs, whatever it carries."""

import asyncio
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import partial

from jpvenue.config.schema import Limits, Session
from jpvenue.gateways.net.access import AccessControl
from jpvenue.gateways.net.connection import Connection
from jpvenue.protocols import notes
from jpvenue.protocols.binary import Catalog, Message
from jpvenue.protocols.refusal import InUse, Refused
from jpvenue.protocols.soup import packets
from jpvenue.protocols.soup.packets import Login
from jpvenue.runtime.sequencer import Sequencer

_HEARTBEAT_SECONDS = 1.0


class NoSuchSession(Refused):
    """The login names a day's stream that this port does not have."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason, "leave the login's session blank for the current one")


class Service(ABC):
    """What one port offers."""

    catalog: Catalog[Message] = Catalog([])  # the messages that a client may send

    def __init__(
        self, name: str, sequencer: Sequencer, limits: Limits, access: AccessControl
    ) -> None:
        self.name = name
        self.sequencer = sequencer
        self.limits = limits
        self.access = access
        self.users: dict[str, Session] = {}
        self.connections: set[Connection] = set()

    def serve(self, users: Iterable[Session], limits: Limits) -> None:
        self.users, self.limits = {user.id.upper(): user for user in users}, limits

    def new_connection(self) -> "SoupConnection":
        return SoupConnection(self)

    @abstractmethod
    def admit(self, connection: "SoupConnection", user: Session, login: Login) -> None:
        """The password was right. Answer the login, or raise Refused."""

    def handle(self, connection: "SoupConnection", messages: list[bytes]) -> None:  # noqa: B027
        """Messages from the catalog, each of the right length."""

    @abstractmethod
    def disconnect(self, connection: "SoupConnection") -> None: ...


class SoupConnection(Connection):
    def __init__(self, service: Service) -> None:
        super().__init__(service.sequencer, service.limits, service.connections)
        self.user: Session | None = None
        self._service = service
        self._log_name = f"{service.name}:"
        self._has_sent_logon = self.disconnected = False
        self._heard_at = time.monotonic()

    def note(self, text: str) -> None:
        self.sequencer.note(self._log_name, text)

    def received(self) -> None:
        self._heard_at = time.monotonic()
        if self._has_sent_logon and self.user is None:
            self.limit_early_input()
            return
        while self.ending is None:
            before = len(self.inbox)
            messages, control, self.inbox, objection = packets.split(
                self.inbox, self._service.catalog
            )
            if messages and self.user is None:
                objection = "it sent data before logging in"
            elif messages:
                self.submit(partial(self._handle, messages), before - len(self.inbox))
            if objection:
                self.end(objection)
            elif control is None or not self._control(*control):
                return

    def ended(self, reason: str) -> None:
        if self._has_sent_logon or reason != notes.CLIENT_CLOSED:
            self.submit(partial(self.disconnect, reason), 0)

    def end(self, reason: str) -> None:
        self.stop_listening(reason)
        self.submit(partial(self.disconnect, reason), 0)

    def disconnect(self, reason: str) -> None:
        if self.disconnected:
            return
        self.disconnected = True
        self.stop_listening(reason)
        self.note(f"disconnected {self.address}: {reason}")
        if self.user is not None:
            self._service.disconnect(self)
        self.sequencer.after_commit(partial(self.close, reason))

    def _handle(self, messages: list[bytes]) -> None:
        if not self.disconnected:
            self._service.handle(self, messages)

    def _control(self, kind: int, payload: bytes) -> bool:
        """False if reading must wait."""
        if kind == packets.LOGOUT:
            self.end("the client logged out")
        elif kind == packets.LOGIN and self._has_sent_logon:
            self.end("it logged in twice")
        elif kind == packets.LOGIN:
            try:
                self.submit_alone(partial(self._log_in, Login.decode(payload)))
            except ValueError as error:
                self.end(str(error))
            self._has_sent_logon = True
            return False
        return True

    def _log_in(self, login: Login) -> None:
        """As the protocol has it, the case of the name and the password does not matter."""
        user = self._service.users.get(login.user.upper())
        self._log_name = f"{self._service.name}:{user.id if user else ''}"
        try:
            if user is None:
                raise Refused(
                    "no session has that user name",
                    "use one of this protocol that `jpvenue ctl sessions` lists",
                )
            if self.ending:
                raise Refused(self.ending)
            self._service.access.check(user, self.host, login.password.encode("latin-1"))
            self._service.admit(self, user, login)
        except Refused as refused:
            if isinstance(refused, InUse) and self.may_try_again:
                self.try_again_soon(partial(self._log_in, login))
            else:
                self._refuse(login, refused)
            return
        self.user = user
        self.admitted()
        self.note(f"logged on from {self.address}, asking for message {login.sequence}")
        self.sequencer.after_commit(self._heartbeat)
        self.received()

    def _refuse(self, login: Login, refused: Refused) -> None:
        self.disconnected = True
        self.note(f"{notes.LOGON_REFUSED}{self.address} as {self._quotable(login)}: {refused}")
        is_unknown = isinstance(refused, NoSuchSession)
        code = packets.NO_SUCH_SESSION if is_unknown else packets.NOT_AUTHORIZED
        self.sequencer.after_commit(partial(self.write, packets.packet(packets.REJECTED, code)))
        self.sequencer.after_commit(partial(self.close, "logon refused"))

    def _quotable(self, login: Login) -> str:
        """A client may have swapped its name and its password."""
        name, users = login.user.upper(), self._service.users
        is_a_password = any(name and (u.password or "").upper()[:6] == name for u in users.values())
        swapped = is_a_password or (name not in users and login.password.upper() in users)
        return "***" if swapped else ascii(login.user)

    def _heartbeat(self) -> None:
        if self.ending is not None:
            return
        now, patience = time.monotonic(), self.limits.silence_seconds
        if self.backlog:  # it is the venue that is not listening
            self._heard_at = now
        if now - self._heard_at >= patience:
            self.end(f"it was silent for {patience} s")
            return
        wait = self.wrote_at + _HEARTBEAT_SECONDS - now
        if wait <= 0.002:
            self.write(packets.packet(packets.SERVER_HEARTBEAT))
            wait = _HEARTBEAT_SECONDS
        asyncio.get_running_loop().call_later(wait, self._heartbeat)
