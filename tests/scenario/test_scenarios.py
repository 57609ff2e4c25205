from typing import get_args
from xml.etree import ElementTree

import pytest
import typer

from jpvenue.cli.scenario import scenario
from jpvenue.errors import UsageError
from jpvenue.ops.verbs.faults import Kind
from jpvenue.scenario.runner import run
from jpvenue.scenario.script import load_script
from jpvenue.scenario.steps import Fault, Step
from tests.support.wire import ROOT, jpvenue

ORDER = "  - order: {session: A, id: a, side: buy, quantity: 100, symbol: 7203, price: 2400}\n"


def script(tmp_path, steps):
    (tmp_path / "test.yaml").write_text("steps:\n" + steps)
    return tmp_path / "test.yaml"


@pytest.mark.parametrize(
    "path", sorted((ROOT / "config" / "scenarios").iterdir()), ids=lambda p: p.stem
)
def test_the_packaged_scenarios(path):
    assert run(load_script(path), None).failure == []


def test_a_failure_shows_expected_beside_actual_on_a_running_venue(tmp_path, venue):
    path = script(tmp_path, ORDER + "    expect: [{id: a, report: filled}]\n")
    result = jpvenue("scenario", path, "--data", venue.data, "--junit", tmp_path / "junit.xml")
    assert result.returncode == 1
    assert "x id: a, report: filled  |  id: a, report: accepted" in result.stdout
    assert "line 2" in ElementTree.parse(tmp_path / "junit.xml").find(".//failure").text

    for steps, passes in (
        (ORDER + "    expect: [{id: a, report: accepted, price: 2400.0}]\n", True),
        (ORDER + "    expect: []\n", False),
        (ORDER.replace("2400", "9999"), False),  # a rejection must be expected
        ("  - {ctl: instrument, with: {symbol: 7203}, shows: {lot: 10}}\n", False),
        ("  - {ctl: resume, with: {symbol: 7203}}\n", False),
    ):
        assert (run(load_script(script(tmp_path, steps)), venue.data).failure == []) == passes


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ("  - cancel: a\n", "line 2: no order so far has the id a"),
        ("  - ctl: hlat\n", "line 2: .*did you mean halt"),
        (ORDER + "    expcet: []\n", "line 3: .*did you mean expect"),
        ("  - {clock: 11:30, cancel: a}\n", "exactly one of"),
        ("  - wait: {session: A, for: order, id: a}\n  - cancel: a\n", "line 3: a is another"),
        ("  - include: test.yaml\n", "line 2: test.yaml includes itself"),
        ("  - include: parts/orders.yaml\n", "this is a plan"),
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, steps, message):
    with pytest.raises(UsageError, match=message):
        load_script(script(tmp_path, steps))


def test_it_waits_for_an_outside_client_that_keeps_its_own_pace(tmp_path, venue):
    steps = """
  - wait: {session: A, for: logon}
  - wait: {session: A, for: order, id: a}
    shows: {side: buy, quantity: 300}
    expect: [{id: a, report: accepted}]
  - fault: {session: A, kind: duplicate}
  - fill: {id: a, quantity: 100}
    expect: [{id: a, report: partly_filled, open: 300}]
  - wait: {session: A, for: replace, id: a}
    expect: [{id: a, report: replaced, quantity: 400}]
  - {ctl: bust, with: {match_id: a fill 1}}
  - reset: "09:00"
    expect: [{id: a, report: canceled}]
  - wait: {session: A, for: cancel, timeout: 0}
"""
    client = venue.fix("A")
    client.replace(client.order("7203", "buy", 300, 2400), quantity=400)
    place, reason = run(load_script(script(tmp_path, steps)), venue.data).failure
    assert (place[-8:], reason[:20]) == ("line 15:", "A sent no new cancel")
    assert [(m[150], m[20]) for m in client.drain()] == [
        ("1", "0"),
        ("1", "0"),
        ("1", "1"),
        ("4", "0"),
    ]


def test_one_scenario_runs_on_fix_and_on_ouch(tmp_path):
    steps = """
  - order: {session: WHO, id: a, side: buy, quantity: 300, symbol: 7203, price: 2400.5}
    expect: [{id: a, report: accepted, price: 2400.5, open: 300}]
  - order: {session: BROKER2, id: b, side: sell, quantity: 100, symbol: 7203, price: 2400}
    expect: [{id: a, report: partly_filled, filled: 100}, {id: b}, {id: b, report: filled}]
  - replace: {id: a, quantity: 500}
    expect: [{id: a, report: replaced, quantity: 500, open: 400}]
  - fill: {id: a, quantity: 100}
    expect: [{id: a, report: partly_filled, open: 300}]
  - cancel: a
    expect: [{id: a, report: canceled}]
  - order: {session: WHO, id: c, side: buy, quantity: 100, symbol: 7203, price: 9999}
    expect: [{id: c, report: rejected, reason: PRICE_LIMIT}]
  - order: {session: WHO, id: d, side: buy, quantity: 100, symbol: 7203, price: 2400,
            time_in_force: fok}
    expect: [{id: d, report: accepted}, {id: d, report: canceled}]
  - order: {session: WHO, id: e, side: buy, quantity: 100, symbol: 7203, price: 2400}
  - clock: 2026-12-22T10:00:00
    expect: [{id: e, report: expired}]
  - order: {session: WHO, id: f, side: buy, quantity: 100, symbol: 7203, price: 2400}
    expect: [{id: f, report: filled}]
"""
    for session in ("BROKER1", "OUCH1"):
        failure = run(load_script(script(tmp_path, steps.replace("WHO", session))), None).failure
        assert (failure[0][-8:], failure[-1][-23:]) == ("line 21:", "id: f, report: accepted")


def test_an_instrument_list_is_spoken_of_as_check_speaks_of_it(tmp_path):
    listed, config = tmp_path / "list.csv", tmp_path / "venue.yaml"
    config.write_text("instruments: list.csv")
    path = script(tmp_path, "  - ctl: status\nconfig: {instruments: list.csv}\n")
    for rows, status, lines in (("7203,2500,red\n", 0, 1), ("7203,x,red\n6758,y,blue\n", 2, 3)):
        listed.write_text(f"symbol,reference_price,colour\n{rows}")
        result = jpvenue("scenario", path)
        assert (result.returncode, len(result.stderr.splitlines())) == (status, lines)
        assert result.stderr == jpvenue("check", config).stderr


def test_only_a_scenario_that_logs_on_in_fix_warns_of_sequence_numbers(tmp_path, venue, capsys):
    in_ouch = ORDER.replace("session: A", "session: STP")
    for steps, warns in (("  - {ctl: status}\n", False), (in_ouch, False), (ORDER, True)):
        with pytest.raises(typer.Exit):
            scenario([script(tmp_path, steps)], venue.data)
        assert ("uses up the sequence numbers" in capsys.readouterr().err) == warns


def test_every_fault_is_put_in_words():
    said = {kind: Step(fault=Fault("A", kind)).in_words for kind in get_args(Kind)}
    assert said["duplicate"] == "The venue will send the next execution report twice."
    assert len(set(said.values())) == len(said)
