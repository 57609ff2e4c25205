"""A refused Logon holds nothing and moves nothing, and the log says what to change."""

import ctypes
import shutil
import socket
import struct
import sys

import pytest

from jpvenue.testing import UsageError, Venue
from tests.support.raw import RawClient
from tests.support.wire import PTS, drop, eventually, log_on, noted, session_row, tags

LOGON = {98: 0, 108: 30}


def sessions_and_refusals(venue):
    rows = venue.ctl("sessions")
    for row in rows:
        del row["last_refusal_time"]
    return rows, [row.pop("last_refusal") for row in rows]


@pytest.mark.parametrize(
    ("flaw", "is_told", "logged"),
    [
        ({141: "y"}, True, "ResetSeqNumFlag (141) cannot be y; send Y or N"),
        ({141: "true"}, False, "cannot be true"),
        ({52: "20261221-01:00:00Z", 141: "Y"}, True, "send UTC, with no zone letter"),
        ({52: "20200101-00:00:00"}, False, "check both clocks"),
        ({108: -1}, False, "HeartBtInt (108) must be a whole number"),
        ({108: "30\x01108=31"}, False, "Repeated tag"),
        ({98: None}, False, "send 98 in the Logon"),
        ({34: 2**31}, False, "MsgSeqNum (34) must be a whole number"),
        ({789: "x"}, False, "NextExpectedMsgSeqNum (789) must be a whole number"),
        ({43: "maybe"}, False, "43: maybe; correct that field"),
        ({122: "then"}, False, "122: then; correct that field"),
        ({8: "FIX.4.4"}, True, "set the client's BeginString to FIX.4.2"),
        ({56: "ODX"}, True, "set the client's TargetCompID to VENUE"),
        ({49: "NOBODY"}, True, "run `jpvenue ctl add-session`"),
        ({49: "LOCKED"}, False, "no password was given; send the session's password in tag 554"),
    ],
)
def test_refusals(shared, flaw, is_told, logged):
    eventually(lambda: session_row(shared, "A")["state"] == "disconnected")
    before, _ = sessions_and_refusals(shared)
    with RawClient(shared) as client:
        answer = client.ask("A", 1000, LOGON | flaw)
        assert (answer is not None) == is_told
        assert client.read() is None
        [note] = noted(shared, logged)
        assert not is_told or (answer.type == "5" and answer[58] in note)
        after, refusals = sessions_and_refusals(shared)
        assert after == before
        assert (note in refusals) == (flaw != {49: "NOBODY"})
        shared.fix("A").logout()  # while the refused line is still open at this end


def test_too_low_is_said_in_a_logout_unless_that_could_cost_a_report(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2500)
    drop(venue, client)
    with RawClient(venue) as raw:
        told = raw.ask("A", 2, LOGON)
        assert tags(told, 34, 58) == ("4", "MsgSeqNum too low, expecting 3 but received 2")
    noted(venue, "`jpvenue ctl set-sequence` with --next-in")
    venue.fix("B").order("7203", "sell", 100, 2500)
    with RawClient(venue) as raw:
        assert raw.ask("A", 2, LOGON) is None
    assert [m[150] for m in log_on(venue, client).drain()] == ["2"]


@pytest.mark.parametrize(
    ("kind", "body", "logged"),
    [
        ("A", LOGON, "A second Logon came without 141=Y"),
        ("0", {34: None}, "MsgSeqNum (34) is missing"),
        ("0", {52: "20200101-00:00:00"}, "send the wall clock's UTC in tag 52"),
        ("0", {49: "B"}, "send the Logon's 49 and 56"),
        ("5", {58: "MsgSeqNum too low, expecting 9 but received 1"}, "with --next-out"),
    ],
)
def test_each_way_out_has_a_logout_and_a_logged_reason(shared, kind, body, logged):
    with RawClient(shared) as client:
        client.log_on(1, {141: "Y"})
        client.send(kind, 2, body)
        assert list(iter(client.read, None))[-1].type == "5"
        assert noted(shared, logged)[-1].startswith(("disconnected", "sent Logout"))
        shared.fix("A").logout()


def test_logs_rejects_has_each_line_that_says_what_to_change(venue):
    with RawClient(venue) as client:
        client.line.sendall(b"8=FIX.4.2|9=5|35=A|98=0|108=30|10=000|")
        assert client.read() is None
    with RawClient(venue) as client:
        client.log_on(1)
        client.ask("0", 1)
    shown = " ".join(row["summary"] for row in venue.ctl("logs", rejects=True))
    assert ("that fields end in SOH" in shown, "with --next-in" in shown) == (True, True)


@pytest.mark.skipif(sys.platform != "linux", reason="uses a Linux socket filter")
@pytest.mark.parametrize("has_a_report_under_way", [False, True])
def test_a_peer_that_vanishes_without_heartbeats_frees_its_session(has_a_report_under_way):
    with Venue(PTS | {"limits": {"keepalive_seconds": 2}}) as venue:
        client = venue.fix("A")
        client.order("7203", "buy", 100, 2500)
        # From here its socket discards every packet, as if its machine were gone.
        discard = ctypes.create_string_buffer(struct.pack("HBBI", 6, 0, 0, 0))
        program, attach_filter = struct.pack("HL", 1, ctypes.addressof(discard)), 26
        client._line().setsockopt(socket.SOL_SOCKET, attach_filter, program)
        if has_a_report_under_way:
            venue.fix("B").order("7203", "sell", 100, 2500)
        noted(venue, "timed out")
        assert len(log_on(venue, client).drain()) == has_a_report_under_way


def test_it_keeps_nothing_in_the_temporary_folder(tmp_path, monkeypatch):
    venue = Venue(PTS)
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    with venue:
        shutil.rmtree(tmp_path / "temporary")
        assert venue.fix("A").order("7203", "buy", 100, 2400)[150] == "0"


def test_a_config_that_does_not_fit_the_data_ends_with_status_2(venue):
    venue.fix("A")
    assert venue.stop() == 0
    bond = {"symbol": "TOKEN01", "market": "start", "kind": "bond", "reference_price": 100}
    venue.config = venue.config | {"instruments": [bond]}
    with pytest.raises(UsageError, match="TOKEN01 is listed as real_estate"):
        venue.start()
