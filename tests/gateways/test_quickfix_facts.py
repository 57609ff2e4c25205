"""Each hazard of QuickFIX's Python binding that docs/architecture.md lists."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from jpvenue.testing import FixClient, Venue
from tests.support.wire import (
    PTS,
    ROOT,
    dial,
    drop,
    log_on,
    logon_bytes,
    noted,
    read_to_end,
    session_row,
    stock_dictionary,
    tags,
)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_only_the_configured_address_and_ports_listen(venue):
    owned = {os.readlink(link) for link in Path(f"/proc/{venue.pid}/fd").iterdir()}
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
    listening = {row[1] for row in rows if row[3] == "0A" and f"socket:[{row[9]}]" in owned}
    assert listening == {
        f"0100007F:{port:04X}" for name, port in venue.ports.items() if name != "mold_request"
    }


def test_a_slow_logon_stalls_no_one(venue):
    message = logon_bytes("B")
    with dial(venue) as slow:
        slow.sendall(message[:30])
        assert venue.fix("A").order("7203", "buy", 100, 2400)[150] == "0"
        slow.sendall(message[30:])
        assert b"\x0135=A\x01" in slow.recv(4096)


@pytest.mark.parametrize("flaw", [{554: "wrong"}, {554: "open-sesame", 52: "20200101-00:00:00"}])
def test_a_refused_logon_with_141_resets_nothing(venue, flaw):
    client = venue.fix("LOCKED")
    client.order("7203", "buy", 100, 2400)
    drop(venue, client)
    before = session_row(venue, "LOCKED")["next_in"]
    with dial(venue) as line:
        line.sendall(logon_bytes("LOCKED", extra={141: "Y", **flaw}))
        assert b"\x0135=5\x01" in read_to_end(line)
    assert session_row(venue, "LOCKED")["next_in"] == before
    client.next_in = 1
    assert [m[150] for m in log_on(venue, client).drain()] == ["0"]


def test_bytes_that_are_not_utf8_are_never_echoed_and_survive_a_restart(venue):
    client, tokyo = venue.fix("A"), b"\x93\x8c\x8b\x9e"
    assert client.order("7203", "buy", 100, 2400, {58: tokyo})[150] == "0"
    assert tags(client.order("7203", "buy", 100, 2400, {1: tokyo}), 150, 1) == ("8", "????")
    client.send("1", {112: tokyo})
    client.send("3", {45: 1, 58: tokyo})
    assert client.drain() == []
    venue.kill()
    venue.start()
    assert len(venue.ctl("orders")) == 1


def test_an_exception_in_a_callback_does_not_end_the_process():
    program = """
from jpvenue.gateways.fix.acceptor import QuickFixAcceptor
from jpvenue.protocols.fix import codec, profiles, sanitize
from tests.support.wire import logon_bytes
import quickfix
quickfix.Message.toString = lambda self: 1 / 0
acceptor = QuickFixAcceptor(codec.Envelope("FIX.4.2", "VENUE", "A"), profiles.profile_of())
try:
    acceptor.log_on(sanitize.read(logon_bytes("A")))
except ZeroDivisionError:
    print("raised in Python")
"""
    result = subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=ROOT)
    assert result.stdout == b"raised in Python\n"


def test_the_quick_import_gives_all_that_a_plain_one_does():
    def contents(first, names):
        program = f"""
import json, sys, {first}, quickfix
def described(each):
    if isinstance(each, type):
        return each.__base__.__name__, [(k, type(v).__name__) for k, v in vars(each).items()]
    return each if isinstance(each, str | int) else type(each).__name__
built = [name for name in vars(quickfix) if not name.startswith("_")]
names = json.load(sys.stdin) or built
print(json.dumps([built, {{name: described(getattr(quickfix, name)) for name in names}}]))
assert quickfix.Side(quickfix.Side_BUY).getString() == "1" and not hasattr(quickfix, "Sid")
"""
        command = [sys.executable, "-c", program]
        return json.loads(subprocess.check_output(command, input=json.dumps(names), text=True))

    names, plain = contents("quickfix", [])
    built, quick = contents("jpvenue.gateways.fix.acceptor", names)
    assert quick == plain
    assert "Side_BUY" in set(names) - set(built)


def test_sigint_is_handled_although_the_import_resets_it(venue):
    client = venue.fix("A")
    os.kill(venue.pid, signal.SIGINT)
    assert client.receive().type == "5"
    client.send("5")
    assert venue.stop() == 0


def test_a_client_that_stops_reading_is_cut_off_and_recovers_by_resend():
    with Venue(PTS | {"limits": {"unread_bytes": 100_000}}) as venue:
        with socket.socket() as deaf:
            deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            deaf.connect((venue.host, venue.ports["fix"]))
            deaf.sendall(logon_bytes("DROP"))
            noted(venue, "logged on")
            client, sent = venue.fix("A"), 0
            while session_row(venue, "DROP")["state"] == "connected":
                for _ in range(5):
                    client.order("7203", "buy", 100, 2400, {1: "x" * 8000})
                sent += 5
        noted(venue, "more than 100000 bytes unread")
        copies = FixClient("DROP")
        copies.next_out = 2
        assert [int(m[37]) for m in log_on(venue, copies).drain()] == list(range(1, sent + 1))


def test_an_oversized_message_ends_the_connection_before_it_is_read(venue):
    client = venue.fix("A")
    client.send_bytes(b"8=FIX.4.2\x019=999999999\x0135=D\x01")
    assert "over the limit of 16384" in client.receive()[58]


@pytest.mark.parametrize("dictionary", ["odx.xml", "plain.xml", "FIX42.xml"])
def test_a_validating_quickfix_initiator_accepts_every_message(venue, dictionary):
    own = ROOT / "spec" / "fix" / dictionary
    session = "A" if dictionary == "odx.xml" else "PLAIN"
    path = own if own.exists() else stock_dictionary(dictionary)
    program = [sys.executable, "-m", "tests.support.strict_initiator", venue.data, session, path]
    result = subprocess.run(program, capture_output=True, text=True, cwd=ROOT)
    assert result.stdout.split() == [
        "h",
        "8",
        "8",
        "8",
        "8",
        "8",
        "8",
        "8",
        "9",
        "9",
        "8",
        "8",
        "j",
        "8",
        "8",
        "8",
        "8",
        "h",
    ], result.stderr


@pytest.mark.parametrize("length", ["99999999", "-5", "2147483647"])
def test_a_false_data_length_cannot_crash_it(venue, length):
    with dial(venue) as line:
        line.sendall(logon_bytes("B", extra={95: length, 96: "a"}))
        assert b"\x0135=A\x01" in line.recv(4096)
    client = venue.fix("A")
    assert client.order("7203", "buy", 100, 2400, {354: length, 355: "a"})[150] == "0"
    client.send("0", {58: f"x\x01095={length}\x01096=a"})
    assert client.drain() == []
