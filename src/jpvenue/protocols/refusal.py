"""A client that is turned away, in any protocol, and how the log's notes tell of it."""

import re

_ENDED = re.compile(r"(?:disconnected|dropped)(?: \S+)?: (.*)", re.S)
# Any other end of a connection is the venue's answer to something that the client did.
_ORDINARY_END = re.compile(
    r"the (client (closed|answered|logged out(?!.*too low))|connection was lost|venue |operator "
    r"|trading day rolled)|(disconnected|disabled) by the operator|it replayed|a fault ",
    re.I | re.S,
)
_REFUSED_REQUEST = re.compile(
    r"ignored |the client rejected |\S+ was refused"
    r"|token \d+ (ignored|was (rejected|canceled|not changed))"
)


class Refused(Exception):
    """The log gets both the reason and the cure, which says what to change."""

    def __init__(self, reason: str, cure: str = "") -> None:
        super().__init__(f"{reason}; {cure}" if cure else reason)
        self.reason = reason


class InUse(Refused):
    """It may yet pass: a client that reconnects can outrun the end of its old connection."""

    def __init__(self, address: str) -> None:
        super().__init__(
            f"the session is already logged on from {address}",
            "stop that client, or end its connection with `jpvenue ctl disconnect`",
        )


def turns_away(note: str) -> bool:
    """Does it tell of a refused logon, or of a connection ended for the client's fault?"""
    if ended := _ENDED.match(note):
        return not _ORDINARY_END.match(ended[1])
    return note.startswith("logon refused")


def tells_of_refusal(note: str) -> bool:
    """Of a client, a message, an order or an operator's action."""
    return turns_away(note) or _REFUSED_REQUEST.match(note) is not None
