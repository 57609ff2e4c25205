"""The real process, killed and starved."""

import os
import resource
import signal
import sys

import pytest

from jpvenue.testing import FixClient
from scripts.drill.soak import soak
from tests.support.wire import ORDER, dial, log_on, logon_bytes, read_to_end


def test_sigkill_under_load_loses_and_doubles_nothing():
    outcome = soak(kills=8, seed=7)
    assert outcome.faults == []
    assert outcome.rolls > 0


def test_no_id_repeats_across_kills(venue):
    reports = []
    for _ in range(3):
        client = venue.fix("A")
        reports += [client.order("7203", side, 100, 2500) for side in ("buy", "sell")]
        reports += client.drain()
        venue.kill()
        venue.start()
    assert [len({r[tag] for r in reports if tag in r}) for tag in (17, 37, 880)] == [12, 6, 3]
    assert len(reports) == 12


@pytest.mark.parametrize("first", [0, 25])
def test_a_signal_in_mid_flow_logs_out_and_exits_cleanly(venue, first):
    for count in range(first, first + 25):
        client = FixClient("A")
        client.next_out = 2
        with dial(venue) as line:
            line.sendall(logon_bytes("A", extra={141: "Y"}))
            heard = line.recv(1)
            line.sendall(
                b"".join(client.encode("D", {11: f"{count}-{n}", **ORDER}) for n in range(200))
            )
            os.kill(venue.pid, (signal.SIGINT, signal.SIGTERM)[count % 2])
            while b"\x0135=5\x01" not in heard:
                heard += line.recv(1 << 16) or pytest.fail("there was no Logout")
            line.sendall(client.encode("5"))
            read_to_end(line)
        assert (venue.stop(), venue.errors()) == (0, "")
        venue.start()


@pytest.mark.skipif(sys.platform != "linux", reason="uses prlimit")
def test_when_the_journal_cannot_be_written_nothing_more_is_acknowledged(venue):
    client, acknowledged = venue.fix("A"), []
    resource.prlimit(venue.pid, resource.RLIMIT_FSIZE, (600_000, 600_000))
    with pytest.raises(ConnectionError):  # noqa: PT012
        while True:
            acknowledged.append(client.order("7203", "buy", 100, 2400)[11])
    assert venue.stop() == 1
    assert "cannot be written" in venue.errors()
    assert "Traceback" not in venue.errors()
    venue.start()
    assert [order["clordid"] for order in venue.ctl("orders")] == acknowledged != []
    assert [m[150] for m in log_on(venue, client).drain()] == ["0"]  # the last, by resend
