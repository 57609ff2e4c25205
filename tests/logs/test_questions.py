"""An operator's everyday questions, each asked of the logs in one step."""

import struct

import pytest

from jpvenue.journal.reader import JournalReader
from jpvenue.logs.query import Query
from jpvenue.logs.search import Search
from jpvenue.protocols.fix.codec import with_wrong_checksum
from jpvenue.protocols.soup import packets
from jpvenue.testing import FixClient, OuchClient
from tests.support.logs import column, search
from tests.support.wire import (
    PTS,
    dial,
    drop,
    eventually,
    jpvenue,
    log_on,
    logon_bytes,
    noted,
    read_to_end,
    session_row,
)


@pytest.fixture
def venue_config():
    first, *rest = PTS["instruments"]
    return PTS | {"instruments": [first | {"name": "見本自動車"}, *rest]}


def test_why_can_this_client_not_log_on(venue):
    first = venue.fix("A")
    first.order("7203", "buy", 100, 2400)
    first.logout()
    assert session_row(venue, "A")["last_refusal"] is None
    with FixClient("A") as forgetful, pytest.raises(ConnectionError):
        log_on(venue, forgetful)
    [refusal] = search(venue.data, rejects=True)
    assert "MsgSeqNum too low, expecting 4 but received 1" in refusal["summary"]
    venue.kill()
    venue.start()
    row = session_row(venue, "A")
    assert (row["last_refusal"], row["last_refusal_time"]) == (refusal["raw"], refusal["time"])
    assert session_row(venue, "B")["last_refusal"] is None


def test_a_connection_ended_for_its_fault_is_a_refusal_and_an_ordinary_end_is_not(venue):
    venue.fix("A").logout()
    drop(venue, venue.fix("B"))
    venue.fix("PLAIN")
    venue.ctl("disconnect", "PLAIN")
    venue.ctl("halt", "130A")
    venue.fix("T").send_bytes(b"8=FIX.4.2\x019=99999\x0135=D\x01")
    noted(venue, "disconnected: a message of")
    for user, last_words in (("STP", packets.packet(packets.LOGOUT)), ("FEED", b"\x00\x01?")):
        with dial(venue, "ouch" if user == "STP" else "itch") as line:
            line.sendall(packets.Login(user, "").encode())
            assert line.recv(3) == struct.pack(">Hc", 31, b"A")
            line.sendall(last_words)
            read_to_end(line)
    with OuchClient("OUCH", "guess") as intruder, pytest.raises(ConnectionError):
        intruder.login(venue.host, venue.ports["ouch"])
    assert [entry["session"] for entry in search(venue.data, rejects=True)] == ["T", "FEED", "OUCH"]
    refused = [row["id"] for row in venue.ctl("sessions") if row["last_refusal"]]
    assert refused == ["T", "OUCH", "FEED"]
    login, logout = (entry["raw"] for entry in search(venue.data, session="STP", type=("session",)))
    assert login.startswith("logged on from 127.0.0.1")
    assert logout.endswith("the client logged out")


@pytest.mark.parametrize("resets", [False, True])
def test_did_they_get_the_fill(venue, resets):
    client = venue.fix("A")
    order_id = int(client.order("7203", "buy", 100, 2400)[37])
    drop(venue, client)
    venue.fill(order_id)

    def reports():
        found = search(venue.data, order_id=order_id, session="A", type=("8",))
        return column(found, "sequence_number", "delivered")

    assert reports() == [(3, True), (4, False)]
    assert session_row(venue, "A")["waiting"] == 1
    assert column(search(venue.data, waiting=True, session="A"), "delivery") == [("waiting",)]
    if not resets:
        line = jpvenue("logs", "--data", venue.data, "--session", "A", "--last", 1).stdout
        assert line.split()[3:7] == ["<--", "#4", "waiting", "ExecutionReport"]
        assert line.endswith("(見本自動車)\n")
    assert [
        each[32] for each in log_on(venue, client, reset=resets).drain() if each.type == "8"
    ] == ["100"]
    eventually(lambda: reports() == [(3, True), (4, True), (3 if resets else 4, True)])
    # The venue notes a message as written just after writing it, so the client can be ahead.
    eventually(lambda: search(venue.data, waiting=True, session="A") == [])


def test_a_report_that_a_reset_gave_up_is_not_called_delivered(venue):
    client = venue.fix("A")
    order_id = int(client.order("7203", "buy", 100, 2400)[37])
    drop(venue, client)
    venue.reset(fresh_sessions=True)
    venue.fix("A").drain()
    found = search(venue.data, order_id=order_id, session="A", type=("8",))
    assert column(found, "delivered", "delivery") == [(True, "delivered"), (False, "undelivered")]


def test_what_an_ouch_client_missed(venue):
    def cancels():
        return column(search(venue.data, type=("Canceled",)), "sequence_number", "delivery")

    client = venue.ouch("OUCH")
    client.order("7203", "buy", 100, 2400)
    client.close()
    eventually(lambda: session_row(venue, "OUCH")["state"] == "disconnected")
    assert cancels() == [(3, "waiting")]
    client.login(venue.host, venue.ports["ouch"])
    client.order("7203", "buy", 100, 2400)
    venue.kill()
    venue.start()
    assert (
        "ended without warning" in search(venue.data, session="OUCH", type=("session",))[-1]["raw"]
    )
    assert cancels() == [(3, "delivered"), (5, "waiting")]
    venue.ctl("clock", time="2026-12-22T10:00:00")
    assert cancels() == [(3, "delivered"), (5, "undelivered")]
    client.login(venue.host, venue.ports["ouch"])  # it names yesterday's session
    eventually(lambda: cancels() == [(3, "delivered"), (5, "delivered")])


def test_send_warns_of_the_lockout_and_its_cure_works(venue):
    own = venue.fix("A")
    own.logout()
    sent = jpvenue("send", "order", "A", "buy", 100, 7203, 2400, "--data", venue.data, "--json")
    assert "refused as too low" in sent.stderr
    assert "warning" not in sent.stdout
    command = sent.stderr.split("`")[1].split()
    assert command[-4:] == ["set-sequence", "A", "--next-in", "3"]
    assert jpvenue(*command[1:]).returncode == 0
    assert log_on(venue, own).order("7203", "buy", 100, 2400)[39] == "0"


def test_a_fill_that_the_numbers_were_moved_past_is_not_called_delivered(venue):
    client = venue.fix("A")
    order_id = int(client.order("7203", "buy", 100, 2400)[37])
    drop(venue, client)
    venue.fill(order_id)
    venue.ctl("set-sequence", "A", next_out=50)
    client.next_in = 50
    log_on(venue, client).send("2", {7: 50, 16: 0})
    client.drain()
    found = search(venue.data, order_id=order_id, session="A", type=("8",))
    assert column(found, "sequence_number", "delivery") == [(3, "delivered"), (4, "undelivered")]


def test_a_timeline_has_the_clients_reject_and_no_other_orders_request(venue):
    client = venue.fix("B")
    first, second = (client.order("7203", "buy", 100, 2400, {11: name}) for name in "ab")
    client.send("3", {45: first[34], 371: 880, 373: 0})
    client.order("7203", "buy", 100, 2400, {11: "a"})
    client.cancel(first, {11: "x"})
    client.cancel(second, {11: "x"})
    found = search(venue.data, order_id=int(first[37]))
    assert "".join(each["type"] for each in found) == "D83F8"
    assert found[2]["summary"] == "of #3 tag 880 invalid_tag_number"

    client.send("F", {11: "y", 41: "unknown", 55: "130A", 54: 1, 38: 100})
    client.drain()
    assert column(search(venue.data, symbol="130A", rejects=True), "type") == [("9",)]


def test_a_garbled_logon_is_its_sessions_refusal(venue):
    with dial(venue) as line:
        line.sendall(with_wrong_checksum(logon_bytes("B")))
        read_to_end(line)
    assert "its CheckSum is wrong" in session_row(venue, "B")["last_refusal"]


def test_a_search_that_follows_learns_a_new_instruments_name(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    with JournalReader(venue.data) as reader:
        following = Search(reader, Query(type=("D",)))
        assert [each.instrument_name for each in following.entries()] == ["見本自動車"]
        venue.ctl("add-instrument", "9001", reference_price=500, name="見本電機")
        for symbol, price in (("9001", 500), ("7203", 2400)):
            client.order(symbol, "buy", 100, price)
        assert [each.instrument_name for each in following.entries()] == ["見本電機", "見本自動車"]


def test_a_share_does_not_take_the_name_of_a_token_with_its_symbol(venue):
    venue.ctl("add-instrument", "7203", market="start", reference_price=1000, name="見本ビル")
    venue.fix("A").order("7203", "buy", 100, 2400)
    venue.fix("T").order("7203", "buy", 1, 1000)
    found = search(venue.data, type=("D", "8"), symbol="7203")
    assert set(column(found, "session", "instrument_name")) == {
        ("A", "見本自動車"),
        ("T", "見本ビル"),
        ("DROP", "見本自動車"),
        ("DROP", "見本ビル"),
    }
