"""Helpers for tests that talk to a real venue process."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from importlib.resources import files
from pathlib import Path

import pytest

from jpvenue.journal.reader import JournalReader
from jpvenue.testing import FixClient
from jpvenue.testing.ports import ReservedPorts

ROOT = Path(__file__).parents[2]
ORDER = {21: 1, 55: "7203", 54: 1, 38: 100, 40: 2, 44: 2400}
PTS = {
    "participants": [{"id": "P1", "margin": True}, {"id": "P2"}],
    "sessions": [
        {"id": "A", "participant": "P1", "faults": True},
        {"id": "B", "participant": "P2"},
        {"id": "T", "participant": "P1", "market": "start"},
        {"id": "PLAIN", "participant": "P1", "dialect": "plain", "self_trade": "decrement"},
        {"id": "LOCKED", "participant": "P2", "password": "open-sesame", "capacity": "principal"},
        {"id": "NERVOUS", "participant": "P2", "cancel_on_disconnect": True},
        {
            "id": "OUCH",
            "protocol": "ouch",
            "participant": "P1",
            "password": "sesame",
            "faults": True,
        },
        {
            "id": "STP",
            "protocol": "ouch",
            "participant": "P1",
            "self_trade": "decrement",
            "firm": 7,
        },
        {"id": "FEED", "protocol": "itch"},
        {"id": "DROP", "protocol": "drop_copy", "participant": "P1"},
        {"id": "FILLS", "protocol": "drop_copy", "participant": "P1", "fills_only": True},
    ],
    "instruments": [
        {"symbol": "7203", "reference_price": 2500, "listed_shares": 10**7, "isin": "JP3633400001"},
        {"symbol": "130A", "reference_price": 1000},
        {"symbol": "TOKEN01", "market": "start", "reference_price": 1000, "attention": True},
    ],
}


def outside_data(name):
    """A file that is not ours to ship, from the folder that JPVENUE_TEST_DATA names."""
    folder = os.environ.get("JPVENUE_TEST_DATA")
    if not folder or not (Path(folder) / name).is_file():
        pytest.skip(f"{name} is not here; set JPVENUE_TEST_DATA to a folder that has it")
    return Path(folder) / name


def certificate(folder):
    """The config's `tls` for a self-signed certificate of this machine."""
    if not shutil.which("openssl"):
        pytest.skip("openssl makes the certificate")
    made = {"certificate": folder / "venue.crt", "key": folder / "venue.key"}
    request = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=venue -days 2 -addext"
    paths = ["-out", made["certificate"], "-keyout", made["key"]]
    subprocess.run([*request.split(), "subjectAltName=IP:127.0.0.1", *paths], check=True)
    return made


@contextmanager
def reserved_port():
    """For a client's settings. No other process is given it, even while the venue is down."""
    with closing(ReservedPorts()) as reserved:
        reserved.hold("127.0.0.1", {"fix": 0})
        yield reserved.hand_over()["fix"]


def stock_dictionary(name):
    return Path(str(files("fixcore") / "specs" / name))


def stock_dictionaries(version):
    """That of the application's messages, and that of the session layer."""
    name = f"FIX{version.replace('.', '')}.xml"
    return stock_dictionary(name), stock_dictionary("FIXT11.xml" if version == "5.0SP2" else name)


def jpvenue(*arguments, **options):
    command = [sys.executable, "-m", "jpvenue", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def tags(message, *wanted):
    return tuple(message.get(tag) for tag in wanted)


def eventually(condition):
    """Waits for another process to notice something. Nothing here is timed."""
    deadline = time.monotonic() + 30
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.005)
    return result


def session_row(venue, name):
    return next(row for row in venue.ctl("sessions") if row["id"] == name)


def drop(venue, client):
    client.close()
    eventually(lambda: session_row(venue, client.session)["state"] == "disconnected")


def log_on(venue, client, **options):
    client.logon(venue.host, venue.ports["fix"], **options)
    return client


def dial(venue, port="fix"):
    return socket.create_connection((venue.host, venue.ports[port]), 30)


def read_to_end(line):
    data = b""
    try:
        while more := line.recv(1 << 16):
            data += more
    except ConnectionResetError:
        pass
    return data


def logon_bytes(session, target="VENUE", extra=None):
    return FixClient(session, target).encode("A", {98: 0, 108: 30, **(extra or {})})


def stored_traffic(venue):
    with JournalReader(venue.data) as journal:
        batches = journal.traffic(journal.held())
        return [entry for _, traffic in batches for entry in traffic]


def notes(venue):
    return [e.data.decode() for e in stored_traffic(venue) if e.kind in ("session", "operator")]


def noted(venue, text):
    return eventually(lambda: [note for note in notes(venue) if text in note])
