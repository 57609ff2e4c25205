"""How the venue's process ends."""

import json
import os
import subprocess
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from jpvenue.testing import Venue
from tests.support.patches import patch_venues
from tests.support.wire import PTS

ENDLESS_WORK = """
import signal, sys
if "jpvenue.ops.worker" in sys.orig_argv:
    print("x" * {size}, end="", flush=True)
    held = open({pipe!r}, "w")
    signal.pause()
"""


@pytest.fixture
def endless_work(monkeypatch, tmp_path):
    """Each search or report answers with `size` bytes, opens the pipe, and never ends."""

    def arrange(size=0):
        os.mkfifo(pipe := tmp_path / "pipe")
        patch_venues(monkeypatch, tmp_path, ENDLESS_WORK.format(pipe=str(pipe), size=size))
        return pipe

    return arrange


def ask(venue, path, accept="application/x-ndjson"):
    connection = HTTPConnection(venue.host, venue.ports["http"])
    token = (venue.data / "token").read_text()
    connection.request("GET", path, headers={"Authorization": f"Bearer {token}", "Accept": accept})
    return closing(connection)


def test_a_stop_ends_searches_and_reports_quietly(endless_work):
    pipe = endless_work()
    with (
        Venue(PTS) as venue,
        ask(venue, "/api/logs", "application/json") as search,
        pipe.open() as children,
        ask(venue, "/api/report?name=trades") as report,
    ):
        progress = report.getresponse()
        assert (venue.stop(), venue.errors()) == (0, "")
        assert children.read() == ""  # it returns once none of them holds the pipe open
        refusal = search.getresponse()
        assert refusal.status == 503
        for answer in (refusal, progress):
            assert json.loads(answer.read()) == {"error": "the venue is stopping"}


def test_a_stop_is_quiet_although_a_caller_leaves_its_answer_unread(endless_work):
    pipe = endless_work(size=32 << 20)
    with Venue(PTS) as venue, ask(venue, "/api/logs"), pipe.open():
        assert (venue.stop(), venue.errors()) == (0, "")


@pytest.mark.parametrize(("stdin", "status"), [(subprocess.PIPE, 0), (subprocess.DEVNULL, 2)])
def test_serve_can_end_with_a_pipe_on_its_input(tmp_path, stdin, status):
    (config := tmp_path / "venue.yaml").write_text(json.dumps(PTS | {"listen": {"fix": 0}}))
    command = ["serve", "--config", config, "--data", tmp_path / "data", "--end-with-stdin"]
    ended = subprocess.run([sys.executable, "-m", "jpvenue", *command], stdin=stdin)
    assert ended.returncode == status
