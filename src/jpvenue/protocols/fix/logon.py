"""Why a Logon is refused, and whether the client can safely be told.

An engine counts a Logout's number whatever it is. One that keeps its numbers would then skip a
real message, so it is told only if it has none to keep, or must give them up in any case.
"""

from jpvenue.core.units import SECOND, Instant
from jpvenue.protocols.fix import admin
from jpvenue.protocols.fix.codec import quotable
from jpvenue.protocols.fix.sanitize import Message, whole_number
from jpvenue.protocols.fix.timestamps import read_timestamp, timestamp
from jpvenue.protocols.refusal import Refused

_MOST_SKEW_SECONDS = 120  # QuickFIX's limit for every message
_NUMBERS = {"34": "MsgSeqNum", "98": "EncryptMethod", "108": "HeartBtInt"}
START_AFRESH = "log on once with ResetSeqNumFlag 141=Y (in QuickFIX, ResetOnLogon=Y)"


class SafeToTell(Refused):
    """The client has no numbers here that a Logout could upset."""


def resets(logon: Message) -> bool:
    return logon.fields.get("141") == "Y"


def may_be_told(first: Message, refused: Refused) -> bool:
    return isinstance(refused, SafeToTell) or first.fields.get("141", "").upper() == "Y"


def check_address(first: Message, begin_string: str, comp_id: str) -> None:
    fields = first.fields
    if first.kind != admin.LOGON:
        raise Refused(
            f"the first message must be a Logon, not 35={quotable(first.kind)}",
            "send 35=A, and wait for the answer",
        )
    for tag, name, right in (("8", "BeginString", begin_string), ("56", "TargetCompID", comp_id)):
        if (given := fields.get(tag)) != right:
            raise SafeToTell(
                f"{name} must be {right}, not {quotable(given or 'missing')}",
                f"set the client's {name} to {right}",
            )


def check_form(logon: Message, now: Instant) -> None:
    fields = logon.fields
    for tag, name in _NUMBERS.items():
        if whole_number(fields.get(tag, "")) is None:
            raise Refused(f"{name} ({tag}) must be a whole number", f"send {tag} in the Logon")
    if whole_number(fields.get("789", "1")) is None:
        raise Refused(
            "NextExpectedMsgSeqNum (789) must be a whole number", "send a number, or leave it out"
        )
    if logon.number == 0:
        raise Refused("MsgSeqNum (34) cannot be 0", "start at 1")
    if fields.get("141", "N") not in ("Y", "N"):
        raise Refused(f"ResetSeqNumFlag (141) cannot be {quotable(fields['141'])}", "send Y or N")
    if (sent := read_timestamp(fields.get("52", ""))) is None:
        raise Refused(
            f"SendingTime (52) must look like {timestamp(now)}",
            "send UTC, with no zone letter or offset",
        )
    if abs(sent - now) > _MOST_SKEW_SECONDS * SECOND:
        raise Refused(
            f"SendingTime (52) must be within {_MOST_SKEW_SECONDS} s of {timestamp(now)}, "
            "which is UTC",
            "send the wall clock's time in UTC, not Japan's or the venue's, and check both clocks",
        )


def check_numbers(logon: Message, next_out: int, before_the_roll: int) -> None:
    """For one that does not reset them. `before_the_roll` is 0 once the client has started anew.

    Let in, a client that missed the day's reset would throw away the venue's low numbers, reports
    among them, and offer yesterday's orders to fill the gap.
    """
    if 0 < before_the_roll <= int(logon.fields["34"]):
        raise SafeToTell(
            f"sequence numbers started again at 1 with the new trading day, but MsgSeqNum "
            f"{logon.number} goes on from an earlier day's: log on with 141=Y",
            "set ResetOnLogon=Y in QuickFIX; or, if the client cannot follow the venue's day, "
            "reset it this once and give the session `sequence_reset: never`",
        )
    if (wanted := next_expected(logon)) is not None and wanted > next_out:
        raise SafeToTell(
            f"NextExpectedMsgSeqNum (789) too high, expecting {next_out} but received {wanted}",
            f"{START_AFRESH}, or run `jpvenue ctl set-sequence` with --next-out",
        )


def next_expected(logon: Message) -> int | None:
    return None if resets(logon) else whole_number(logon.fields.get("789", ""))


def clock_skew(logon: Message, now: Instant) -> int:
    """How far the client's clock is ahead. Under two seconds, that may be delay or rounding."""
    skew = (read_timestamp(logon.fields["52"]) or now) - now
    return skew if abs(skew) > 2 * SECOND else 0
