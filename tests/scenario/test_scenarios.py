from xml.etree import ElementTree

import pytest

from jpvenue.errors import UsageError
from jpvenue.scenario.runner import run
from jpvenue.scenario.script import load_script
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
    ],
)
def test_a_mistake_in_the_file_is_named(tmp_path, steps, message):
    with pytest.raises(UsageError, match=message):
        load_script(script(tmp_path, steps))
