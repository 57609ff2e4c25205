import json
import subprocess
import sys

import pytest

from jpvenue.testing import Venue, ouch
from tests.support.wire import PTS, jpvenue

TOKYO = b"\x93\x8c\x8b\x9e"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    """A stopped venue's folder."""
    with Venue(PTS, tmp_path_factory.mktemp("logs")) as venue:
        client, other = venue.fix("A"), venue.fix("LOCKED")
        first = client.order("7203", "buy", 300, 2400, {11: "first", 58: TOKYO + b"\x1b[2J"})
        second = client.replace(first, price=2401, tags={11: "second"})
        client.replace(second, price=9999, tags={11: "refused"})
        client.order("130A", "buy", 100, 1000, {11: "unrelated"})
        venue.ctl("clock", time="11:00")
        other.order("7203", "sell", 100, 2400, {11: "seller"})
        client.cancel(second, {11: "third"})
        binary = venue.ouch("OUCH")
        binary.order("130A", "sell", 100, 1001, token=5)
        binary.send(ouch.Replace(5, 6, 100, 10020))
        binary.order("130A", "sell", 100, 9999)
        with pytest.raises(ConnectionError):
            venue.fix("LOCKED", "guess-one")
    return venue.data


def logs(data, *words):
    result = jpvenue("logs", "--data", data, "--json", *words)
    assert result.returncode == 0
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize("name", ["first", "second", "refused", "third"])
def test_any_clordid_finds_the_whole_chain(data, name):
    entries = logs(data, "--clordid", name, "--session", "A")
    assert "".join(entry["type"] for entry in entries) == "D8G8G98F8"
    assert len(logs(data, "--clordid", name, "--session", "DROP")) == 4


def test_an_ouch_token_finds_its_chain(data):
    names = [entry["name"] for entry in logs(data, "--clordid", "5", "--session", "OUCH")]
    assert names == ["Enter", "Accepted", "Replace", "Replaced", "Canceled"]


def test_rejections_come_with_their_reasons(data):
    reasons = [entry["summary"] for entry in logs(data, "--rejects") if entry["session"] != "DROP"]
    assert "PRICE_LIMIT: 9999 is outside 2000-3000" in reasons[0]
    assert "token 7 was rejected: PRICE_LIMIT: 9999 is outside 700-1300" in reasons
    assert reasons[-1].endswith("wrong password")


def test_filters(data):
    def ids(*words):
        return [entry["clordids"] for entry in logs(data, *words)]

    assert ids("--type", "D", "--until", "11:00") == [["first"], ["unrelated"]]
    assert ids("--type", "NewOrderSingle", "--since", "11:00") == [["seller"]]
    assert ids("--type", "D,F", "--last", "2") == [["seller"], ["second", "third"]]
    assert ids("--type", "9", "--symbol", "7203") == [["refused", "second"]]
    assert ids("--type", "9", "--symbol", "130A") == ids("--date", "2026-12-22") == []
    assert [entry["raw"] for entry in logs(data, "--type", "operator")] == ["clock time=11:00"]


@pytest.mark.parametrize("view", ["line", "raw", "full", "quickfix"])
def test_no_view_shows_a_password_or_a_control_character(data, view):
    command = [sys.executable, "-m", "jpvenue", "logs", "--data", data, "--format", view]
    printed = subprocess.run(command, capture_output=True, check=True).stdout
    assert (TOKYO if view == "quickfix" else "東京".encode()) + b"\\x1b[2J" in printed
    for secret in (b"open-sesame", b"guess-one", b"\x1b"):
        assert secret not in printed
    if view == "full":
        assert b"54 Side                     1  (BUY)" in printed


def test_follow(venue):
    command = [sys.executable, "-m", "jpvenue", "logs", "--data", venue.data, "-f", "--type", "D"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
        try:
            client = venue.fix("A")
            for name in ("one", "two"):
                client.order("7203", "buy", 100, 2400, {11: name})
                assert f"{name} buy 100 7203 @ 2400" in follower.stdout.readline()
        finally:
            follower.kill()


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("--type ExecutionReprot", 2, "did you mean executionreport"),
        ("--since 11:00 --until 10:00", 2, "--since is after --until"),
        ("--session locked", 0, "did you mean LOCKED"),
    ],
)
def test_a_typo_is_not_taken_for_silence(data, words, status, message):
    result = jpvenue("logs", "--data", data, *words.split())
    assert (result.returncode, message in result.stderr) == (status, True)
