"""The fixtures, as another project's tests meet them."""

import os
import re
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.wire import eventually, jpvenue, log_on

SHARED = """
import pytest

seen = {}

@pytest.mark.parametrize("turn", range(3))
def test_each_finds_a_new_market(shared_venue, turn):
    venue = shared_venue
    assert venue.ctl("clock")["time"].endswith("T10:00:00")
    assert seen.setdefault("book", venue.ctl("book", "6758")) == venue.ctl("book", "6758")
    assert seen.setdefault("ports", venue.ports) == venue.ports
    client = venue.fix("BROKER1")
    assert client.drain() == []
    client.order("7203", "buy", 100, 2400, {11: "same"})
    client.order("6758", "buy", 100, 3401)
    assert venue.wait("BROKER1", "order")["clordid"] == "same"
    venue.ctl("disable", "BROKER2")
    venue.ctl("halt", "4755")
    venue.fault("BROKER1", "reject-next")
    if turn == 1:
        venue.kill()

def test_it_fails(shared_venue):
    assert shared_venue.fix("BROKER2").order("4755", "buy", 100, 9999, {11: "dear"})[150] == "0"
"""


def test_a_shared_venue_is_reset_and_a_failure_shows_its_traffic(tmp_path):
    (tmp_path / "test_shared.py").write_text(SHARED)
    command = [sys.executable, "-m", "pytest"]
    printed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "1 failed, 3 passed" in printed
    traffic = printed.partition("jpvenue traffic")[2]
    assert re.search(
        "BROKER2 +<-- #3 +delivered ExecutionReport +dear REJECTED .*PRICE_LIMIT", traffic
    )
    assert "same NEW" not in traffic
    data = Path(re.search(r"jpvenue logs --data (\S+)", traffic)[1])
    assert "dear" in jpvenue("logs", "--data", data).stdout
    shutil.rmtree(data.parent)


def test_ports_survive_a_kill_and_a_stop(venue):
    ports, client = venue.ports, venue.fix("A")
    for end in (venue.kill, venue.stop):
        end()
        assert venue.ports == ports
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection((venue.host, ports["fix"]))
        venue.start()
        assert venue.ports == ports
        assert log_on(venue, client).order("7203", "buy", 100, 2400)[150] == "0"
    assert venue.reload()["sessions_changed"] == []


def test_the_venue_ends_with_a_test_process_that_is_killed(tmp_path):
    program = "from jpvenue.testing import Venue; import os, sys; from pathlib import Path\n"
    program += "venue = Venue(data=Path(sys.argv[1])); venue.start(); os.kill(os.getpid(), 9)"
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    ended = subprocess.run([sys.executable, "-c", program, tmp_path / "data"], env=environment)
    assert ended.returncode == -9
    eventually(lambda: not (tmp_path / "data" / "venue.json").exists())
