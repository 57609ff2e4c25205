"""Each state's deadline, with the time supplied by the test."""

from contextlib import closing

import pytest

from tests.support.model_client import BODIES, frame
from tests.support.rig import Rig
from tests.support.wire import ORDER, tags


@pytest.fixture
def rig():
    with closing(Rig(limits={"unread_bytes": 100_000})) as made:
        yield made


def logged_on(rig, heartbeat=30):
    wire = rig.connect()
    wire.send(frame("A", 1, {98: 0, 108: heartbeat}))
    assert [tags(message, 35, 108) for message in wire.read()] == [
        ("A", str(heartbeat)),
        ("h", None),
    ]
    return wire


def during(rig, wire, seconds, **options):
    """Each message, with the second in which it came."""
    heard = []
    for second in range(1, seconds + 1):
        rig.wait(1, **options)
        heard += [(second, message.type) for message in wire.read()]
    return heard


def test_silence_brings_a_heartbeat_a_test_request_and_a_logout(rig):
    wire = logged_on(rig)
    assert during(rig, wire, 80) == [(30, "0"), (36, "1"), (65, "0"), (72, "5")]
    assert not wire.is_open
    assert "must send something every 30 s" in rig.notes[-1]


def test_any_message_answers_the_test_request(rig):
    wire = logged_on(rig)
    during(rig, wire, 70)
    wire.send(frame("0", 2))
    assert "5" not in dict(during(rig, wire, 70)).values()


def test_a_busy_venue_sends_heartbeats_and_blames_no_one(rig):
    wire = logged_on(rig)
    assert during(rig, wire, 100, is_listening=False) == [(30, "0"), (60, "0"), (90, "0")]


def test_a_gap_is_asked_for_twice_even_without_heartbeats(rig):
    wire = logged_on(rig, heartbeat=0)
    wire.send(frame("0", 3))
    assert [tags(message, 35, 7, 16) for message in wire.read()] == [("2", "2", "0")]
    assert during(rig, wire, 40) == [(15, "2"), (30, "5")]
    assert "Message 2 was asked for twice" in rig.notes[-1]
    assert rig.numbers.next_in == 2


def test_a_slow_resend_is_waited_for(rig):
    wire = logged_on(rig, heartbeat=0)
    wire.send(frame("0", 7))
    wire.read()
    for number in range(2, 7):
        assert during(rig, wire, 14) == []
        wire.send(frame("4", number, {123: "Y", 36: number + 1}))
    assert (during(rig, wire, 100), rig.numbers.next_in) == ([], 8)


def test_an_order_after_the_venues_logout_is_not_counted(rig):
    wire = logged_on(rig, heartbeat=0)
    rig.run(rig.settings.gateways.stop)
    wire.send(frame("D", 2, {11: "late", **ORDER}))
    assert during(rig, wire, 2) == [(1, "5")]
    assert (wire.is_open, rig.numbers.next_in) == (False, 2)


def test_resend_requests_that_are_never_read_are_bounded_too(rig):
    wire = logged_on(rig)
    wire.get_write_buffer_size = lambda: 1
    wire.send(b"".join(frame("2", number, BODIES["2"]) for number in range(2, 200)))
    assert not wire.is_open
    assert "bytes unread" in rig.notes[-1]
