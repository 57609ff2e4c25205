"""The tools, on sessions that speak FIX 4.4 and 5.0 SP2."""

import json

import pytest

from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.resources import EXAMPLE_CONFIG
from jpvenue.scenario.runner import run
from jpvenue.scenario.script import load_script
from jpvenue.testing import Venue
from tests.support.strict_client import LATER, request
from tests.support.wire import ROOT, jpvenue, noted, tags

SCENARIO = """
steps:
  - order: {session: BROKER1, id: a, side: buy, quantity: 200, symbol: 7203, price: 2400,
            capacity: principal, tags: {453: 1, 448: DESK}}
    expect: [{id: a, report: accepted, tags: {528: P, 448: DESK}}]
  - fill: {id: a, quantity: 100}
    expect: [{id: a, report: partly_filled, tags: {150: F}}]
  - {ctl: bust, with: {match_id: last}, expect: [{id: a, report: busted}]}
  - send: {session: BROKER1, id: all, type: q, tags: {11: all, 530: 7}}
    expect: [{id: all, report: accepted, tags: {533: 1}}, {id: a, report: canceled}]
"""


@pytest.fixture(scope="module", params=LATER)
def later(request):
    sessions = [
        dict(each)
        | ({} if each["protocol"] in ("ouch", "itch") else {"fix_version": request.param})
        for each in read_yaml(EXAMPLE_CONFIG)["sessions"]
    ]
    with Venue({"sessions": sessions}) as venue:
        yield venue
        assert "Traceback" not in venue.errors()


@pytest.fixture
def venue(later):
    later.close_clients()
    later.reset(fresh_sessions=True)
    return later


def todays_log(venue, *options):
    day = venue.ctl("clock")["time"][:10]
    return jpvenue("logs", "--data", venue.data, "--date", day, *options, check=True).stdout


def test_send_logs_and_replay(venue, tmp_path):
    def send(*words):
        return jpvenue("send", *words, "--data", venue.data, check=True).stdout

    assert "NEW buy 300 7203" in send("order", "BROKER1", "buy", 300, 7203, 2400, "--id", "a")
    malformed = ("order", "BROKER1", "buy", 100, 7203, 2400, "--tag", "453=2", "--data", venue.data)
    assert "453=2, but tag 448 begins 0 entries" in jpvenue("send", *malformed).stdout
    assert " FILL sell 100" in send("order", "BROKER2", "sell", 100, 7203, 2400)
    assert "REPLACED" in send("replace", "BROKER1", "a", "--price", 2401)
    assert "CANCELED" in send("cancel", "BROKER1", "a")
    venue.ctl("bust", venue.ctl("trades")[0]["match_id"])
    chain = todays_log(venue, "--session", "BROKER1", "--clordid", "a")
    for words in ("PARTIAL_FILL buy 100", "STATUS partially_filled", "BUST buy 100"):
        assert words in chain
    (tmp_path / "fix.log").write_text(todays_log(venue, "--format", "quickfix"))
    assert "LastQty" in jpvenue("decode", tmp_path / "fix.log").stdout
    replayed = jpvenue("replay", tmp_path / "fix.log")
    version = venue.ctl("session", "BROKER1")["fix_version"]
    assert (replayed.returncode, f"FIX {version}" in replayed.stdout) == (0, True), replayed.stdout


def test_scenarios(venue, tmp_path):
    (tmp_path / "own.yaml").write_text(SCENARIO)
    for path in (tmp_path / "own.yaml", ROOT / "config/scenarios/pts-matching.yaml"):
        assert run(load_script(path), venue.data).failure == []
        venue.reset(fresh_sessions=True)


def test_the_test_client_and_the_log_of_a_subscriber(venue):
    client = venue.fix("MDEXCH")
    client.send("V", request("good", ["8306"], depth=1, types="01"))
    client.send("V", request("bad", ["7203"]))
    snapshot, declined = client.drain()
    assert [entry[269] for entry in snapshot.group(268)] == ["0", "1"]
    assert tags(declined, 35, 262) == ("Y", "bad")
    lines = todays_log(venue, "--session", "MDEXCH", "--rejects", "--json").splitlines()
    assert [json.loads(line)["summary"] for line in lines] == [
        "bad UNKNOWN_SYMBOL: 7203 is not listed on exchange"
    ]
    assert "certify is for FIX orders" in jpvenue("certify", "MDEXCH", "--data", venue.data).stderr


def test_a_reload_changes_the_version_of_a_session_that_is_owed_a_fill():
    with Venue() as venue:
        client = venue.fix("BROKER1")
        order = client.order("7203", "buy", 100, 2400)
        venue.fault("BROKER1", "silence", seconds=600)
        venue.fill(order[37])
        venue.config["sessions"][0]["fix_version"] = "5.0SP2"
        assert venue.reload()["sessions_changed"] == ["BROKER1"]
        noted(venue, "The operator has changed the session to FIX 5.0SP2")
        assert [tags(m, 8, 150, 97) for m in venue.fix("BROKER1").drain()] == [
            ("FIXT.1.1", "F", "Y")
        ]
