"""The checks, on traffic that is written out by hand with its times."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from jpvenue.conformance.checks import judge
from jpvenue.conformance.transcript import Transcript
from jpvenue.journal.reader import Stamp
from jpvenue.journal.records import Traffic
from jpvenue.protocols import notes
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.timestamps import timestamp

BEGINNING = 1_800_000_000 * 10**9
FILLED = "37=1 11=a 17=9 20=0 150=2 39=2"
REPLACED = "37=1 11=b 41=a 17=9 20=0 150=5 39=5"


class Log:
    """It begins logged on, with the order `a` accepted."""

    def __init__(self):
        self.traffic, self.seconds, self.day = [], 0, date(2026, 12, 21)
        self.next_in = self.next_out = self.epoch = 1
        self.logon().client("D", "11=a").venue("8", "37=1 11=a 17=1 20=0 150=0 39=0")

    def after(self, seconds):
        self.seconds += seconds
        return self

    def logon(self, fields=""):
        if "141=Y" in fields:
            self.next_in = self.next_out = 1
            self.epoch += 1
        return self.client("A", fields).venue("A")

    def client(self, kind, fields="", number=None, waited=0):
        self.next_in += number is None
        return self._add("in", self._frame(kind, number or self.next_in - 1, fields, waited))

    def venue(self, kind, fields=""):
        self.next_out += 1
        number = self.next_out - 1
        return self._add("out", self._frame(kind, number, fields), number, self.epoch)

    def again(self, kind, number, fields):
        return self._add("out", self._frame(kind, number, f"43=Y {fields}"))

    def skip(self):
        return self.note(f"{notes.SKIPPED}{self.next_out}").set_next_out(self.next_out + 1)

    def set_next_out(self, number):
        self.next_out = number
        return self

    def note(self, text):
        return self._add("session", text.encode())

    def cut(self, why="a fault dropped the line"):
        return self.note(notes.DISCONNECTED + why)

    def next_day(self):
        self.day = date(2026, 12, 22)
        return self

    def verdicts(self):
        return {each.id: each for each in judge(Transcript(self.traffic))}

    def failed(self):
        return [name for name, each in self.verdicts().items() if each.status == "failed"]

    def _wall(self, earlier=0):
        return BEGINNING + round((self.seconds - earlier) * 1000) * 10**6

    def _frame(self, kind, number, fields, waited=0):
        body = codec.encode(each.split("=") for each in fields.split())
        return codec.Envelope("FIX.4.2", "X", "Y").frame(
            kind, number, timestamp(self._wall(waited)), body
        )

    def _add(self, kind, data, *numbers):
        self.traffic.append(
            (Stamp(0, self.day, 0, self._wall()), Traffic("fix:X", kind, data, *numbers))
        )
        return self


def cancel(log, **options):
    return log.client("F", "11=c 41=a", **options)


TOO_LOW = notes.LOGON_REFUSED + "here: MsgSeqNum too low, expecting 3 but received 1"
FAULTS = [
    ("test_request", Log().venue("1", "112=x").after(1).client("D", "11=b")),
    (
        "test_request",
        Log().venue("1", "112=x").client("0", "112=y").after(1).note(notes.STILL_CONNECTED),
    ),
    ("gap_recovery", Log().skip().venue("0").after(1).client("0")),
    ("gap_recovery", Log().skip().venue("0").after(1).cut("the client closed the connection")),
    ("gap_recovery", Log().skip().venue("0").client("2", "7=4 16=0").after(1).client("5")),
    ("gap_recovery", Log().cut().venue("8", FILLED).logon().after(1).client("0")),
    (
        "gap_recovery",
        Log().venue("8", FILLED).note(notes.GARBLED + "3").venue("0").after(1).client("0"),
    ),
    ("gap_recovery", Log().cut().skip().logon().after(1).client("0")),
    ("gap_recovery", Log().note(notes.VENUE_DIED).venue("8", FILLED).logon().after(1).client("0")),
    (
        "gap_recovery",
        Log()
        .skip()
        .skip()
        .venue("0")
        .client("2", "7=3 16=3")
        .again("4", 3, "36=4")
        .after(1)
        .client("0"),
    ),
    (
        "order_state",
        cancel(Log().venue("8", FILLED).after(2)).client("2", "7=1 16=0").again("8", 3, FILLED),
    ),
    (
        "orig_clordid",
        Log()
        .venue("8", "37=1 11=b 41=a 17=P 20=0 150=E 39=E")
        .venue("9", "37=1 11=b 41=a 39=0")
        .after(1)
        .client("F", "11=c 41=b"),
    ),
    ("resend", Log().venue("2", "7=2 16=0").after(1).client("0")),
    ("resend", Log().venue("2", "7=2 16=0").client("D", "11=a", number=2)),
    ("reconnect", Log().cut().client("A", number=1).note(TOO_LOW)),
    ("heartbeat", Log().after(36).note(notes.CLIENT_IS_SILENT)),
    ("valid_requests", Log().client("D", "11=b").venue("3", "45=3")),
    ("clordid_unique", Log().client("D", "11=a")),
    ("clordid_unique", Log().cut().logon("141=Y").client("D", "11=a")),
    ("orig_clordid", cancel(Log().client("G", "11=b 41=a").venue("8", REPLACED).after(1))),
    ("orig_clordid", Log().venue("9", "37=1 11=b 41=a 39=0").after(1).client("F", "11=c 41=b")),
    ("order_state", cancel(Log().venue("8", FILLED).after(1.001))),
    (
        "order_state",
        Log().venue("8", "37=NONE 11=r 17=2 20=0 150=8 39=8").after(2).client("G", "11=c 41=r"),
    ),
    ("takes_reports", Log().client("3", "45=2")),
    ("takes_reports", Log().client("j", "372=8 379=1")),
]


@pytest.mark.parametrize(("check", "log"), FAULTS, ids=[name for name, _ in FAULTS])
def test_a_fault_fails_its_own_check_alone_with_proof_and_a_cure(check, log):
    verdict = log.verdicts()[check]
    assert log.failed() == [check]
    assert (len(verdict.entries), verdict.cure[-1]) == (2, ".")
    assert str(verdict.entries[0]) in verdict.evidence


@pytest.mark.parametrize(
    ("kind", "fields", "answer"),
    [
        ("F", "11=c 41=a", "37=1 11=c 41=a 17=9 20=0 150=4 39=4"),
        ("G", "11=b 41=a", REPLACED),
    ],
)
def test_a_replay_without_43_is_not_also_taken_for_a_new_request(kind, fields, answer):
    log = Log().client(kind, fields).venue("8", answer).after(5).venue("2", "7=2 16=0")
    log.client("D", "11=a", number=2).client(kind, fields, number=3)
    assert log.failed() == ["resend"]


HELD = notes.HELD_BACK + "3"
FAIR = {
    "a cancel crosses a fill": cancel(Log().venue("8", FILLED).after(0.99)),
    "a cancel crosses a replace": cancel(Log().venue("8", REPLACED).after(0.99)),
    "the venue was too busy to read it": cancel(Log().venue("8", FILLED).after(5), waited=4.5),
    "the fill was held back": cancel(Log().venue("8", FILLED).note(HELD).after(5)),
    "it has only just left": cancel(
        Log().venue("8", FILLED).note(HELD).after(5).note(notes.CAUGHT_UP)
    ),
    "it was garbled": cancel(Log().venue("8", FILLED).note(notes.GARBLED + "3").after(5)),
    "it came while the client was away": cancel(Log().cut().venue("8", FILLED).after(5).logon()),
    "it was lost in a cut, and asked for": cancel(Log().venue("8", FILLED).cut().after(5).logon())
    .client("2", "7=3 16=0")
    .again("8", 3, FILLED),
    "it may have been lost before a reset": cancel(
        Log().venue("8", FILLED).cut().after(5).logon("141=Y")
    ),
    "it waited behind a gap": cancel(
        Log().skip().venue("8", FILLED).client("2", "7=3 16=3").after(5)
    ),
    "it came after the venue was killed": cancel(
        Log().note(notes.VENUE_DIED).venue("8", FILLED).after(5).logon()
    ),
    "the venue died at a question": Log().venue("1", "112=x").after(60).note(notes.VENUE_DIED),
    "a gap is asked for in pieces": Log()
    .skip()
    .skip()
    .venue("0")
    .client("2", "7=3 16=3")
    .after(5)
    .again("4", 3, "36=4")
    .client("0")
    .client("2", "7=4 16=4")
    .after(5)
    .client("0"),
    "the cancel is a resent one": Log().venue("8", FILLED).after(5).client("F", "11=c 41=a 97=Y"),
    "a duplicate's rejection ends no order": cancel(
        Log().venue("8", "37=NONE 11=a 17=2 20=0 150=8 39=8").after(5)
    ),
    "an order is resent": Log().client("D", "11=a 43=Y", number=2).client("D", "11=a 97=Y"),
    "a ClOrdID is used on another day": Log().next_day().client("D", "11=a"),
    "an order crosses a gap": Log().skip().venue("0").after(0.9).client("D", "11=b"),
    "the venue cut the line at a gap": Log().skip().venue("0").after(5).cut(),
    "the Logon asked for the gap": Log()
    .cut()
    .venue("8", FILLED)
    .logon("789=3")
    .after(5)
    .client("0"),
    "the operator set the number": Log()
    .cut()
    .venue("0")
    .set_next_out(9)
    .logon()
    .after(5)
    .client("0"),
    "a TestRequest was skipped by a gap fill": (
        Log()
        .skip()
        .venue("1", "112=x")
        .client("2", "7=3 16=0")
        .again("4", 3, "36=5")
        .after(5)
        .client("0")
    ),
    "a TestRequest was held back": Log().venue("1", "112=x").note(HELD).after(5).client("0"),
    "a TestRequest was answered late": Log()
    .venue("1", "112=x")
    .after(2)
    .client("0")
    .client("0", "112=x"),
    "the venue was killed at a question": Log().venue("2", "7=1 16=0").after(60).logon(),
    "a gap fill answers a ResendRequest": (
        Log().venue("2", "7=1 16=0").client("4", "36=3 123=Y 43=Y", number=1).after(5).client("0")
    ),
    "a one-second heartbeat is a little late": Log().after(1.2).note(notes.CLIENT_IS_SILENT),
    "it rejects the market's status": Log().venue("h").client("j", "45=3 372=h"),
    "it rejects a garbled report": Log()
    .venue("8", FILLED)
    .note(notes.GARBLED + "3")
    .client("3", "45=3"),
}


@pytest.mark.parametrize("race", FAIR)
def test_no_one_is_blamed_for_a_fair_race(race):
    assert FAIR[race].failed() == []


def test_what_did_not_happen_is_not_seen():
    log = Log()
    assert {name for name, each in log.verdicts().items() if each.status == "passed"} == {
        *("logon", "valid_requests", "clordid_unique", "takes_reports")
    }
    assert {each.status for each in judge(Transcript([]))} == {"not_seen"}


@given(st.integers(0, 3000), st.integers(0, 3000), st.integers(0, 3000))
def test_blame_begins_one_second_after_the_report_was_written(held, heard, queued):
    log = Log().venue("8", FILLED)
    if held:
        log.note(HELD).after(held / 1000).note(notes.CAUGHT_UP)
    cancel(log.after((heard + queued) / 1000), waited=queued / 1000)
    if heard != 999:  # a stamp in milliseconds may hide almost one more
        assert log.failed() == ["order_state"] * (heard >= 1000)
