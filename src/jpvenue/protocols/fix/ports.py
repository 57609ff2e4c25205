"""What a session's state machine asks of its surroundings, under FIX engines' usual names."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol, TypeVar

from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.sanitize import Garbled, Message
from jpvenue.protocols.fix.versions import Version


class Peer(Protocol):
    """A client's connection."""

    address: str


PeerT = TypeVar("PeerT", bound=Peer)
_Peer = TypeVar("_Peer", bound=Peer, contravariant=True)


class Verdict(NamedTuple):
    """What the acceptor made of a message, and what it would send in reply."""

    taken: bool
    replies: tuple[Fields, ...] = ()
    garbled: Garbled | None = None


class Acceptor(Protocol):
    """QuickFIX's session layer, for the length of one logon."""

    @property
    def expected(self) -> int: ...

    def expect(self, number: int) -> None: ...

    def log_on(self, logon: Message) -> None:
        """Raises Refused."""

    def judge(self, message: Message) -> Verdict: ...


class Numbers(Protocol):
    next_in: int
    next_out: int
    must_reset_from: int
    version: str  # of the last Logon


class MessageStore(Protocol[_Peer]):
    """Numbers and keeps what is sent. Nothing reaches the peer until it is stored."""

    @property
    def position(self) -> Numbers: ...

    @property
    def version(self) -> Version: ...

    def save(self) -> None:
        """Store `position` with what is being sent."""

    def post(self, kind: str, body: str) -> None: ...

    def attach(self, peer: _Peer | None) -> None:
        """Say who gets what is posted from here on."""

    def renumber(self, next_out: int = 1) -> None: ...

    def skip_to(self, next_out: int) -> None: ...

    def resend(self, peer: _Peer, first: int, last: int) -> None:
        """A `last` of 0 means everything."""

    def take_counted_logouts(self) -> int:
        """Those sent to the session's present address while that was wrong. It is then 0."""

    def has_unwritten(self) -> bool:
        """Is there a message under the present numbers that no socket has taken?"""

    def redeliver(self) -> None:
        """Post anew the reports under earlier numbers that no socket ever took."""

    def redeliver_behind(self, peer: _Peer) -> None:
        """The same, once this peer has taken those that are on their way to it."""

    def note(self, text: str) -> None:
        """For the log."""


class Application(Protocol[_Peer]):
    def wants_a_pause(self) -> bool:
        """True once after each long answer, so that other sessions get a turn."""

    def on_logon(self) -> None: ...

    def on_test_request(self) -> None:
        """Its answer is next, and tells the client that it has all that came before."""

    def on_resend(self) -> None:
        """What is never sent twice has been passed over."""

    def on_requests(self, messages: Sequence[Message]) -> None:
        """Each number comes once, and in order."""

    def on_disconnect(self, peer: _Peer, reason: str) -> None: ...
