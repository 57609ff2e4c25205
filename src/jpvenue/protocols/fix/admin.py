"""The session layer's own messages."""

from jpvenue.protocols.fix.codec import encode
from jpvenue.protocols.fix.versions import Version

HEARTBEAT, TEST_REQUEST, RESEND_REQUEST, REJECT, SEQUENCE_RESET, LOGOUT, LOGON = "012345A"
BUSINESS_REJECT = "j"
REJECTS = frozenset([REJECT, BUSINESS_REJECT])
ORDER_REQUESTS = ("D", "F", "G", "H")
MASS_CANCEL = "q"
ANSWERS = REJECTS | {"8", "9", "r"}  # to those
LONG_REQUESTS = frozenset([MASS_CANCEL, "AF", "V", "x", "c"])  # one may have thousands of answers
TYPES = frozenset("012345A")
POSSIBLE_RESEND = encode([(97, "Y")])


def logon(heartbeat_seconds: int, resets: bool, version: Version) -> str:
    body = {98: 0, 108: heartbeat_seconds, 141: "Y" if resets else None}
    return encode([*body.items(), (1137, version.application_id)])


def logout(text: str) -> str:
    return encode({58: text}.items())


def test_request(name: str) -> str:
    return encode({112: name}.items())


def resend_request(first: int) -> str:
    """For everything from `first` on."""
    return encode({7: first, 16: 0}.items())


def possible_duplicate(first_sent_at: str) -> str:
    return encode({43: "Y", 122: first_sent_at}.items())


def gap_fill(following: int, now: str) -> str:
    return possible_duplicate(now) + encode({123: "Y", 36: following}.items())
