"""What the log says when a session ends: why, and what to change."""

from jpvenue.protocols.fix import admin
from jpvenue.protocols.fix.logon import START_AFRESH
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.sanitize import Message
from jpvenue.protocols.fix.states import State

CLIENT_IS_BEHIND = (
    f"the client has lost or reset its numbers: {START_AFRESH}, "
    "or run `jpvenue ctl set-sequence` with --next-in"
)
_CLIENT_IS_AHEAD = (
    f"the client's numbers are ahead of the venue's: {START_AFRESH}, "
    "or run `jpvenue ctl set-sequence` with --next-out"
)
DAY_ROLLED = (
    "the trading day rolled, so both numbers start again at 1; a client that cannot follow that "
    "needs `sequence_reset: never` on its session"
)
# By the start of the acceptor's text.
_CURES = {
    "MsgSeqNum too low": CLIENT_IS_BEHIND,
    "SendingTime accuracy": "send the wall clock's UTC in tag 52, and no later time in 122",
    "CompID problem": "send the Logon's 49 and 56 in every message",
    "Incorrect BeginString": "send the Logon's BeginString in every message",
}


def too_low(expected: int, received: int) -> str:
    """In QuickFIX's words, from which some clients read the number."""
    return f"MsgSeqNum too low, expecting {expected} but received {received}"


def says_too_low(logout: Message) -> bool:
    return "too low" in logout.fields.get("58", "").lower()


def of_logout(message: Message, complaint: str) -> str:
    """For a message that the acceptor answered with a Logout."""
    if message.kind == admin.LOGOUT and not complaint:
        text = quotable(message.fields.get("58", ""))
        cure = f"; {_CLIENT_IS_AHEAD}" if says_too_low(message) else ""
        return f"the client logged out: {text}{cure}" if text else "the client logged out"
    cures = [cure for start, cure in _CURES.items() if complaint.startswith(start)]
    return "; ".join([f"sent Logout: {complaint}", *cures])


def of_deadline(state: State, heartbeat: int, missing: int) -> tuple[str, str]:
    """The Logout's text, and the log's."""
    text, cure = {
        State.TEST_REQUEST_SENT: (
            "No answer came to a TestRequest",
            f"the client must send something every {heartbeat} s, its HeartBtInt",
        ),
        State.RESEND_REQUESTED_TWICE: (
            f"Message {missing} was asked for twice, and did not come",
            "the client must answer a ResendRequest with the messages or a gap fill",
        ),
        State.LOGOUT_SENT: ("No answer came to the Logout", "the client should send its own"),
    }[state]
    return text, f"{text}; {cure}"
