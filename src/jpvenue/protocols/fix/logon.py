"""What a Logon must say, and whether a client that is refused can safely be told why.

An engine counts a Logout's number whatever it is. One that keeps its numbers would then skip a
real message, so it is told only if it has none to keep, or must give them up in any case.
"""

from jpvenue.core.units import SECOND, Instant
from jpvenue.protocols.fix import admin
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.ports import MessageStore, PeerT
from jpvenue.protocols.fix.sanitize import Message, whole_number
from jpvenue.protocols.fix.timestamps import read_timestamp, timestamp
from jpvenue.protocols.fix.versions import Version
from jpvenue.protocols.refusal import Refused

_MOST_SKEW_SECONDS = 120  # QuickFIX's limit for every message
_NUMBERS = {"34": "MsgSeqNum", "98": "EncryptMethod", "108": "HeartBtInt"}
START_AFRESH = "log on once with ResetSeqNumFlag 141=Y (in QuickFIX, ResetOnLogon=Y)"


class SafeToTell(Refused):
    """The client has no numbers here that a Logout could upset."""


class Misaddressed(SafeToTell):
    """Its engine counts the Logout, in a store that becomes this session's if the venue changes."""


def resets(logon: Message) -> bool:
    return logon.fields.get("141") == "Y"


def may_be_told(first: Message, refused: Refused) -> bool:
    return isinstance(refused, SafeToTell) or first.fields.get("141", "").upper() == "Y"


def check_address(first: Message, version: Version | None, comp_id: str) -> None:
    """`version` is None if there is no such session."""
    if first.kind != admin.LOGON:
        raise Refused(
            f"the first message must be a Logon, not 35={quotable(first.kind)}",
            "send 35=A, and wait for the answer",
        )
    if version is not None and (given := first.fields["8"]) != version.begin_string:
        raise Misaddressed(
            f"BeginString must be {version.begin_string}, not {quotable(given)}: "
            f"this session speaks FIX {version.name}",
            f"set the client's BeginString to {version.begin_string}, "
            "or the session's `fix_version` to the client's",
        )
    if (target := first.fields.get("56")) != comp_id:
        raise Misaddressed(
            f"TargetCompID must be {comp_id}, not {quotable(target or 'missing')}",
            f"set the client's TargetCompID to {comp_id}",
        )
    if version is not None:
        check_application(first, version)


def check_application(logon: Message, version: Version) -> None:
    right, given = version.application_id, logon.fields.get("1137")
    if right not in (None, given):
        raise Misaddressed(
            f"DefaultApplVerID (1137) must be {right}, not {quotable(given or 'missing')}: "
            f"this session speaks FIX {version.name}",
            f"set the client's DefaultApplVerID to FIX.{version.name}",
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


def follow_the_engine(store: MessageStore[PeerT], number: int, counted: int) -> None:
    """To an engine, a session in another version is a new one, whose numbers began at 1.

    And it has `counted` Logouts in place of real messages, if it came before the venue was
    set up for it. So those that wait get new numbers, past any that it may expect.
    """
    numbers = store.position
    is_new = numbers.version != store.version.name and (counted or number == 1 < numbers.next_in)
    if counted:
        store.note(f"its engine has counted {counted} Logouts, so as many numbers are skipped")
        store.renumber(numbers.next_out + counted)
    elif is_new:
        store.renumber()
    if is_new:
        store.note(f"FIX {store.version.name} is new to it, so its numbers begin at 1")
        numbers.next_in, numbers.must_reset_from = 1, 0


def check_numbers(logon: Message, next_out: int, must_reset_from: int) -> None:
    """For one that does not reset them. `must_reset_from` is 0 once the client has started anew.

    Let in, a client that missed a reset would throw away the venue's low numbers, reports among
    them, and offer its old orders to fill the gap.
    """
    if 0 < must_reset_from <= int(logon.fields["34"]):
        raise SafeToTell(
            "sequence numbers have started again at 1, with a new trading day or a new data "
            f"folder, but MsgSeqNum {logon.number} goes on from before: log on with 141=Y",
            "delete the client's store, or set ResetOnLogon=Y in QuickFIX; a client that cannot "
            "follow the venue's day then needs `sequence_reset: never` on its session",
        )
    if (wanted := next_expected(logon)) is not None and wanted > next_out:
        raise SafeToTell(
            f"NextExpectedMsgSeqNum (789) too high, expecting {next_out} but received {wanted}",
            f"{START_AFRESH}, or stop it and run `jpvenue ctl set-sequence` with --next-out",
        )


def next_expected(logon: Message) -> int | None:
    return None if resets(logon) else whole_number(logon.fields.get("789", ""))


def clock_skew(logon: Message, now: Instant) -> int:
    """How far the client's clock is ahead. Delay and rounding make it seem a little behind."""
    skew = (read_timestamp(logon.fields["52"]) or now) - now
    return 0 if -2 * SECOND < skew < 0 else skew
