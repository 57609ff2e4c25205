"""Logons, sequence numbers and resends."""

import os
import re
import signal
from contextlib import contextmanager

import pytest

from jpvenue.testing import FixClient, Venue
from tests.support.wire import (
    ORDER,
    PTS,
    dial,
    drop,
    eventually,
    log_on,
    logon_bytes,
    noted,
    read_to_end,
    session_row,
    stored_traffic,
    tags,
)


def leave_with_an_order_that_then_fills(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2500)
    drop(venue, client)
    venue.fix("B").order("7203", "sell", 100, 2500)
    return client


def test_refused_logons_are_logged_with_their_reason(venue):
    venue.fix("B")
    for message, reason in (
        (logon_bytes("NOBODY"), "no session has the SenderCompID NOBODY"),
        (logon_bytes("A", "ELSEWHERE"), "TargetCompID must be VENUE"),
        (logon_bytes("LOCKED"), "no password"),
        (logon_bytes("LOCKED", extra={554: "guess-one"}), "wrong password"),
        (logon_bytes("B"), "already logged on"),
        (FixClient("A").encode("D", ORDER), "must be a Logon"),
        (b"GET / HTTP/1.1\r\n\r\n", "other than a well-formed FIX message"),
    ):
        with dial(venue) as line:
            line.sendall(message)
            assert b"\x0135=A\x01" not in read_to_end(line)
        noted(venue, reason)


def test_no_password_is_stored(venue):
    venue.fix("LOCKED").drain()
    with pytest.raises(ConnectionError, match="wrong password"):
        venue.fix("LOCKED", password="guess-one")
    assert sum(b"554=***" in entry.data for entry in stored_traffic(venue)) == 2
    stored = b"".join(path.read_bytes() for path in venue.data.iterdir())
    assert b"open-sesame" not in stored
    assert b"guess-one" not in stored


def test_a_fill_made_while_away_comes_by_resend(venue):
    client = log_on(venue, leave_with_an_order_that_then_fills(venue))
    assert [tags(m, 150, 43) for m in client.drain()] == [("2", "Y")]
    drop(venue, client)
    assert log_on(venue, client, reset=True).drain() == []


@pytest.mark.parametrize("upset", ["nothing", "kill", "day roll", "midnight UTC"])
def test_a_report_never_written_survives_a_reset(upset):
    with Venue(PTS | {"clock": {"mode": "manual", "start": "2026-12-21T08:59:00"}}) as venue:
        client = leave_with_an_order_that_then_fills(venue)
        if upset == "day roll":
            venue.ctl("clock", time="2026-12-23T10:00:00")
        if upset == "midnight UTC":
            venue.config["clock"]["start"] = "2026-12-21T09:01:00"
        if upset != "nothing":
            venue.kill()
            venue.start()
        assert [tags(m, 150, 97) for m in log_on(venue, client, reset=True).drain()] == [("2", "Y")]
        drop(venue, client)
        venue.kill()
        venue.start()
        assert log_on(venue, client, reset=True).drain() == []


def test_a_resend_repeats_each_body_and_fills_the_gaps_even_after_a_restart(venue):
    client = venue.fix("A")
    first = client.order("7203", "buy", 100, 2400, {1: "acct"})
    client.drain()
    second = client.order("7203", "buy", 100, 9999)
    venue.kill()
    venue.start()
    client.next_in = 1
    for original, again in zip((first, second), log_on(venue, client).drain(), strict=True):
        assert tags(again, 34, 43, 122) == (original[34], "Y", original[52])
        assert again.pairs[9:-1] == original.pairs[7:-1]


def test_the_venue_asks_for_what_it_missed(venue):
    client = venue.fix("A")
    client.encode("D", {11: "lost", **ORDER})
    client.send("D", {11: "early", **ORDER})
    assert [m[11] for m in client.drain()] == ["lost", "early"]
    noted(venue, "gap: asked the client to resend from 2")


def test_a_garbled_message_is_skipped_and_asked_for_again(venue):
    client = venue.fix("A")
    client.send_bytes(client.encode("D", {11: "checksum", **ORDER}).replace(b"7203", b"7204"))
    client.send_bytes(client.encode("D", {11: "length", **ORDER}).replace(b"7203", b"72033"))
    assert [m[11] for m in client.drain()] == ["checksum", "length"]
    noted(venue, "CheckSum is wrong")
    noted(venue, "BodyLength")


def test_a_number_that_is_too_low_is_logged_out(venue):
    client = venue.fix("A")
    client.drain()
    client.next_out = 1
    client.send("0")
    assert client.receive()[58].startswith("MsgSeqNum too low")


def test_an_order_resent_after_a_restart_is_still_one_order(venue):
    client = venue.fix("A")
    order = client.order("7203", "buy", 100, 2400, {11: "once"})
    venue.kill()
    venue.start()
    log_on(venue, client)
    for flags in ({43: "Y", 122: "20260101-00:00:00"}, {97: "Y"}):
        again = client.order("7203", "buy", 100, 2400, {11: "once", **flags})
        assert tags(again, 20, 39, 37) == ("3", "0", order[37])
    assert len(venue.ctl("orders")) == 1


def test_numbers_start_again_when_the_venues_day_rolls(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    venue.ctl("clock", time="2026-12-22T10:00:00")
    assert [tags(client.receive(), 35, 150) for _ in range(2)] == [("8", "C"), ("5", None)]
    with log_on(venue, FixClient("A")) as fresh:
        assert fresh.drain() == []
        assert fresh.order("7203", "buy", 100, 2400)[150] == "0"


@pytest.mark.parametrize("how", ["drop", "logout", "kill"])
def test_cancel_on_disconnect(venue, how):
    nervous, calm = venue.fix("NERVOUS"), venue.fix("A")
    nervous.order("7203", "buy", 100, 2400)
    calm.order("7203", "buy", 100, 2400)
    drop(venue, calm)
    if how == "kill":
        venue.kill()
        venue.start()
    elif how == "logout":
        nervous.logout()
    drop(venue, nervous)
    assert [order["session"] for order in venue.ctl("orders")] == ["A"]
    assert [tags(m, 150, 378) for m in log_on(venue, nervous).drain()] == [("4", "12")]


def test_a_client_that_drops_a_hundred_times_gets_every_fill_once(venue):
    flaky, seller, fills = venue.fix("A"), venue.fix("B"), []
    flaky.order("7203", "buy", 10_000, 2500)
    for count in range(100):
        seller.send("D", {11: count, **ORDER, 54: 2})
        flaky.close()
        log_on(venue, flaky)
        if count % 3 == 0:
            fills += flaky.drain()
    seller.drain()
    assert [int(m[14]) for m in fills + flaky.drain()] == list(range(100, 10_001, 100))


def test_a_silent_client_gets_heartbeats_a_test_request_and_the_door(venue):
    with dial(venue) as line:
        line.sendall(logon_bytes("A", extra={108: 1}))
        heard = read_to_end(line)
    assert b"\x0135=0\x01" in heard
    assert b"\x0135=1\x01" in heard
    eventually(lambda: session_row(venue, "A")["state"] == "disconnected")


@contextmanager
def in_one_turn(venue):
    os.kill(venue.pid, signal.SIGSTOP)
    yield
    os.kill(venue.pid, signal.SIGCONT)


def test_no_report_comes_before_the_logon_or_after_the_logout(venue):
    client, seller = venue.fix("A"), venue.fix("B")
    client.order("7203", "buy", 200, 2500)
    drop(venue, client)
    raw = FixClient("A")
    with dial(venue) as line:
        seller.drain()
        with in_one_turn(venue):
            line.sendall(raw.encode("A", {98: 0, 108: 0, 141: "Y"}))
            seller.send("D", {11: 1, **ORDER, 54: 2})
        seller.drain()
        with in_one_turn(venue):
            line.sendall(raw.encode("5"))
            seller.send("D", {11: 2, **ORDER, 54: 2})
        types = re.findall(rb"\x0135=(.)", read_to_end(line))
    assert (types[0], types[-1]) == (b"A", b"5")
    fills = log_on(venue, client, reset=True).drain()
    assert types.count(b"8") + len(fills) == 2


def test_someone_elses_group_is_ignored_but_two_prices_are_not(venue):
    client = venue.fix("A")
    assert client.order("7203", "buy", 100, 2400, {9001: "a\x019001=b"})[150] == "0"
    assert client.order("7203", "buy", 100, "2400\x0144=2500").type == "3"


def test_a_refused_reset_in_mid_session_changes_no_number(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    client.send("A", {34: 1, 52: "20200101-00:00:00", 98: 0, 108: 0, 141: "Y"})
    eventually(lambda: session_row(venue, "A")["state"] == "disconnected")
    assert session_row(venue, "A")["next_in"] == 3


@pytest.mark.parametrize(
    "fields",
    [
        {95: 13, 96: "u\x01open-sesame"},
        {141: "Y554=open-sesame"},
        {49: "A|554=open-sesame"},
        {56: "V|554=open-sesame", 141: "Y"},
    ],
)
def test_a_misplaced_password_is_not_stored_either(venue, fields):
    with dial(venue) as line:
        line.sendall(logon_bytes("LOCKED", extra=fields))
        read_to_end(line)
    noted(venue, "logon refused")  # so the Logon has been stored
    assert not any(
        b"open-sesame" in entry.data + entry.stream.encode() for entry in stored_traffic(venue)
    )
