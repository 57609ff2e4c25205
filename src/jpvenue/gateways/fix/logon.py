"""Checks a Logon before QuickFIX sees it, since there one with 141=Y takes effect unchecked."""

import calendar
import re
import time
from typing import TYPE_CHECKING

from jpvenue.gateways.fix.session import FixSession
from jpvenue.gateways.net.access import IN_USE
from jpvenue.gateways.net.connection import Connection
from jpvenue.protocols.fix import codec
from jpvenue.protocols.text import printable

if TYPE_CHECKING:
    from jpvenue.gateways.fix.gateway import FixGateway

_PLAIN_FIELDS = re.compile(rb"(?:[1-9][0-9]{0,5}=[^\x01]*\x01)+")
_NUMBERS = {"34": "MsgSeqNum", "98": "EncryptMethod", "108": "HeartBtInt"}
_MOST_SKEW_SECONDS = 120  # QuickFIX's own limit, over which it hangs up without a word
_IDENTITY_TAGS = (b"35", b"49", b"56")


class Refused(Exception):
    def __init__(
        self, reason: str, stream: str = "fix:", logout: bytes = b"", in_use: bool = False
    ) -> None:
        super().__init__(reason)
        self.stream = stream
        self.logout = logout
        self.in_use = in_use


def admit(message: bytes, connection: Connection, gateway: "FixGateway") -> FixSession:
    if not codec.has_right_checksum(message):
        raise Refused("the CheckSum is wrong")
    # So that QuickFIX cannot read another name in it than the one that is checked here.
    named_once = all(message.count(b"\x01%b=" % tag) == 1 for tag in _IDENTITY_TAGS)
    logon = dict(codec.pairs(message.decode("latin-1")))
    if not (named_once and _PLAIN_FIELDS.fullmatch(message) and {"35", "49", "56"} <= set(logon)):
        raise Refused("it needs plain tags, and one each of 35, 49 and 56")
    session = gateway.sessions.get(logon["49"])
    reason = _objection(logon, session, connection, gateway)
    if reason is None and session is not None:
        return session
    # With the wrong separator, a name runs on into the password.
    client, reason = (_quotable(text) for text in (logon["49"][:40], str(reason)[:200]))
    # A client counts a Logout's number. One that keeps its numbers would then skip a real message.
    may_be_told = session is None or logon.get("141") == "Y"
    logout = _logout(client or "?", reason, gateway.comp_id) if may_be_told else b""
    raise Refused(reason, f"fix:{client}", logout, reason.startswith(IN_USE))


def _quotable(text: str) -> str:
    return printable(codec.masked(text.encode("latin-1", "replace")).decode("latin-1"))


def _objection(
    logon: dict[str, str], session: FixSession | None, connection: Connection, gateway: "FixGateway"
) -> str | None:
    if logon["35"] != "A":
        return f"the first message must be a Logon, not 35={logon['35']}"
    if logon["8"] != codec.BEGIN_STRING:
        return f"BeginString must be {codec.BEGIN_STRING}, not {logon['8']}"
    if logon["56"] != gateway.comp_id:
        return f"TargetCompID must be {gateway.comp_id}, not {logon['56']}"
    if session is None:
        return f"no session has the SenderCompID {logon['49']}"
    if reason := gateway.access.refusal(
        session.config, connection.host, logon.get("554", "").encode("latin-1")
    ):
        return reason
    for tag, name in _NUMBERS.items():
        if not re.fullmatch("[0-9]{1,20}" if tag == "34" else "[0-9]{1,9}", logon.get(tag, "")):
            return f"{name} ({tag}) must be a whole number"
    if not _is_current(logon.get("52", "")):
        now = codec.timestamp(time.time_ns())
        return f"SendingTime (52) must be within {_MOST_SKEW_SECONDS} s of {now}, which is UTC"
    if session.connection is not None:
        return f"{IN_USE} from {session.connection.address}"
    if connection.ending:
        return connection.ending
    return "the venue is stopping" if gateway.stopping else None


def _is_current(sending_time: str) -> bool:
    try:
        sent = calendar.timegm(time.strptime(sending_time[:17], "%Y%m%d-%H:%M:%S"))
    except ValueError:
        return False
    return abs(sent - time.time()) <= _MOST_SKEW_SECONDS


def _logout(client: str, text: str, comp_id: str) -> bytes:
    now = codec.timestamp(time.time_ns())
    return codec.wrap(f"35=5\x0134=1\x0149={comp_id}\x0152={now}\x0156={client}\x0158={text}\x01")
