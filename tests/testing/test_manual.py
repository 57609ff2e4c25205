"""The examples on the testers' pages, run as they stand."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import yaml

from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.scenario.runner import run
from jpvenue.scenario.script import load_script
from jpvenue.testing import Venue
from tests.support.raw import RawClient
from tests.support.wire import ROOT, jpvenue, reserved_port


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)


def shell(folder, *command):
    path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    options = {"cwd": folder, "env": os.environ | {"PATH": path}, "text": True}
    result = subprocess.run(command, capture_output=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_sample_messages_are_the_venues(tmp_path):
    def apart_from_the_time(message):
        return [pair for pair in codec.pairs(message) if pair[0] not in ("52", "10")]

    config = yaml.safe_load(blocks("order-system.md", "yaml")[0])
    samples = [
        line.split() for block in blocks("order-system.md", "fix") for line in block.splitlines()
    ]
    assert len(samples) == 10
    assert "!" not in jpvenue("decode", ROOT / "docs" / "order-system.md").stdout
    with Venue(config | {"listen": {"fix": 0, "http": 0}}) as venue, RawClient(venue) as raw:
        for who, sample in samples:
            text = sample.replace("|", codec.SOH)
            if who == "you:":
                now = {"52": timestamp(time.time_ns())}
                fields = [(tag, now.get(tag, value)) for tag, value in codec.pairs(text)[2:-1]]
                raw.line.sendall(codec.wrap(codec.encode(fields), "FIX.4.2"))
                continue
            if "|32=" in sample:
                verbs = blocks("order-system.md", "sh")[1]
                shell(tmp_path, "bash", "-ec", f"export JPVENUE_DATA={venue.data}\n{verbs}")
            assert apart_from_the_time(raw.read().encode().decode()) == apart_from_the_time(text)


def test_the_ci_job_and_the_test_pass(tmp_path):
    files = {"venue.yaml": "yaml", "oms.cfg": "ini", "certify.sh": "bash", "test_own.py": "python"}
    with reserved_port() as port:
        for name, language in files.items():
            [text] = blocks("order-system.md", language)
            (tmp_path / name).write_text(text.replace("9878", str(port)))
        assert " 0 failed, 0 not seen" in shell(tmp_path, "bash", "certify.sh")
    assert "ACME-OMS1" in (tmp_path / "report.html").read_text()
    assert "1 passed" in shell(tmp_path, "pytest", "test_own.py")


def test_the_example_runs_a_plan_of_ones_own(tmp_path):
    (tmp_path / "own.yaml").write_text(blocks("certify.md", "yaml")[0])
    printed = shell(tmp_path, "jpvenue", "certify", "--example", "--plan", "own.yaml")
    assert re.search("passed +pending_new.*passed +garbled_fill", printed, re.S)
    assert (tmp_path / "certification.html").exists()


def test_the_scenarios_pass(tmp_path):
    own, waiting = (tmp_path / name for name in ("own.yaml", "waiting.yaml"))
    for path, text in zip((own, waiting), blocks("testing.md", "yaml"), strict=True):
        path.write_text(text)
    with Venue() as venue:
        assert run(load_script(own), venue.data).failure == []
        venue.reset(fresh_sessions=True)
        venue.fix("BROKER1").order("7203", "buy", 300, 2400)
        assert run(load_script(waiting), venue.data).failure == []
