import json
import os
import socket
import subprocess
import sys

import pytest

from jpvenue.testing import Venue
from tests.support.wire import ROOT, jpvenue


@pytest.fixture(scope="module")
def example():
    with Venue() as venue:
        yield venue


def script(name, *arguments):
    command = [sys.executable, ROOT / "scripts" / name, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def test_demo(tmp_path):
    result = jpvenue("demo", cwd=tmp_path)
    assert result.returncode == 0
    for expected in ("100 at 2500.5", "(drop copy)", "PRICE_LIMIT: 3100 is outside 2000-3000"):
        assert expected in result.stdout
    assert list(tmp_path.iterdir()) == []


def test_init_writes_what_the_quickfix_example_needs(tmp_path, example):
    assert jpvenue("init", tmp_path).returncode == 0
    assert jpvenue("check", tmp_path / "venue.yaml").returncode == 0
    assert jpvenue("init", tmp_path).returncode == 2
    settings = tmp_path / "initiator.cfg"
    settings.write_text(settings.read_text().replace("=9878", f"={example.ports['fix']}"))
    assert "|150=0|" in script("quickfix_initiator.py", settings)


def test_the_simplefix_example_trades(example):
    assert "|150=2|" in script("simplefix_client.py", example.ports["fix"])


def test_the_ouch_example_trades_and_watch_shows_the_book(example):
    printed = script("ouch_itch_client.py", example.ports["ouch"], example.ports["itch"])
    assert printed.count("Executed(") == 3
    example.fix("START1").order("ST01", "buy", 12, 99_990)
    ladder = jpvenue("watch", "ST01", "--data", example.data).stdout
    assert ["99990.00", "12"] in [line.split() for line in ladder.splitlines()]
    assert "last 900.0" in jpvenue("watch", "4755", "--data", example.data).stdout
    assert jpvenue("watch", "NONE", "--data", example.data).returncode == 2


def test_ctl_prints_json_or_text(example):
    for words in (("--json", "instrument", "7203"), ("instrument", "7203", "--json")):
        shown = json.loads(jpvenue("ctl", "--data", example.data, *words).stdout)
        assert (shown["lower_limit"], shown["lot"]) == ("2000", 100)
    assert "BROKER1" in jpvenue("ctl", "--data", example.data, "sessions").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["ctl", "--data", "nowhere", "clock"], "no venue is running on nowhere"),
        (["verify", "--data", "nowhere"], "holds no journal"),
        (["check", "nothing.yaml"], "nothing.yaml: cannot be read"),
        (["serve", "--config", "."], "cannot be read"),
    ],
)
def test_a_mistake_gets_one_line_and_status_2(tmp_path, words, message):
    result = jpvenue(*words, cwd=tmp_path)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert message in result.stderr


def test_a_port_in_use_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        (tmp_path / "venue.yaml").write_text(f"listen: {{fix: {taken.getsockname()[1]}}}")
        result = jpvenue("serve", "--config", "venue.yaml", cwd=tmp_path)
    assert result.returncode == 2
    assert "listen.fix" in result.stderr


def test_the_example_never_takes_over_a_folder_that_has_its_own_config(example, tmp_path):
    jpvenue("backup", tmp_path / "copy", "--data", example.data, check=True)
    result = jpvenue("serve", "--data", tmp_path / "copy")
    assert (result.returncode, "give --config" in result.stderr) == (2, True)
    assert jpvenue("scenario", "--data", example.data).returncode == 2


def test_any_command_escapes_what_the_locale_lacks():
    message, locale = "8=FIX.4.2|9=12|35=5|58=青|10=000|", {"PYTHONIOENCODING": "ascii"}
    result = jpvenue("decode", "--format", "line", message, env=os.environ | locale)
    assert (result.returncode, "\\u9752" in result.stdout) == (0, True)
