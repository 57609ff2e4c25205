"""`certify` with other drivers, other engines, a person, and mistakes."""

import re
import shlex
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.support.wire import jpvenue

PLAN = """
name: <b>Mine</b>
steps:
  - check: {id: first, title: Fills <i>once</i>, cure: Add it up.}
  - ask: {do: order, id: a, side: buy, quantity: 3 lots, price: -1 tick}
  - fill: {id: a, quantity: 1 lot}
  - ask: {do: state, id: a, filled: 1 lot, open: 2 lots}
  - check: {id: second, title: Sends a post-only order}
  - ask: {do: order, id: b, side: buy, quantity: 1 lot, price: -1 tick, post_only: true}
  - check: {id: third, title: Sends another}
  - ask: {do: order, id: c, side: sell, quantity: 1 lot, price: 1 tick}
"""
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def certify(venue, tmp_path):
    (tmp_path / "plan.yaml").write_text(PLAN)

    def command(*options, session="A"):
        files = ["--report", tmp_path / "report.html", "--junit", tmp_path / "junit.xml"]
        return ["certify", session, "--data", venue.data, *files, *options]

    return command


def statuses(tmp_path):
    cases = ElementTree.parse(tmp_path / "junit.xml").iter("testcase")
    return {case.get("name"): case[0].tag if len(case) else "passed" for case in cases}


def python(program):
    return shlex.join([sys.executable, "-uc", f"import sys\nfor line in sys.stdin: {program}"])


def test_a_person_is_told_what_to_send_and_asked_what_they_see(venue, certify, tmp_path):
    arguments = map(str, certify("--plan", tmp_path / "plan.yaml"))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-m", "jpvenue", *arguments], **pipes) as guide:

        def read(words):
            assert any(words in line for line in guide.stdout), words

        assert [guide.stdout.readline() for _ in range(4)][2:] == ["\n", " 1/14  Logs on\n"]
        read("with SenderCompID A and TargetCompID VENUE")
        client = venue.fix("A")
        read("Send order a: buy 300 of 7203 at 2499.9, day.")
        client.order("7203", "buy", 300, "2499.90", {11: MARKUP})
        read(f"What does your system show for a (entered as {MARKUP})?")
        guide.stdin.write("many\n１００\n300\n")
        read("showed 100 filled and 300 open")
        read("post-only")
        client.order("7203", "buy", 100, "2499.9")
        read("its post only was off, not on")
        read("Send order c")
        guide.stdin.write("s\n")
        read("first: Add it up.")
        assert guide.wait() == 1
    found = statuses(tmp_path)
    assert [found[name] for name in ("first", "second", "third")] == ["failure", *["skipped"] * 2]
    report = (tmp_path / "report.html").read_text()
    assert "no exchange's certificate" in report
    assert "&lt;img src=x" in report
    assert not re.search("<(img|script|link|i>|b>Mine)|https?:", report)


def test_a_driver_that_skips_everything_fails_nothing_and_can_run_twice(venue, certify, tmp_path):
    venue.fix("A")
    for _ in range(2):
        options = ("--plan", tmp_path / "plan.yaml", "--driver", python("""print('{"skip": 1}')"""))
        assert jpvenue(*certify(*options)).returncode == 0
        assert {name for name, tag in statuses(tmp_path).items() if tag != "skipped"} == {"logon"}


@pytest.mark.parametrize(
    ("driver", "status", "reason"),
    [
        (python("print('Starting up')"), 1, "printed 'Starting up', which is not a JSON object"),
        (python("sys.exit(3)"), 1, "The driver ended, with status 3"),
        ("no-such-program", 2, "could not be run"),
        (None, 1, "Nobody is there to answer"),
    ],
)
def test_a_broken_driver_ends_it_with_the_reason(venue, certify, tmp_path, driver, status, reason):
    venue.fix("A")
    options = ["--plan", tmp_path / "plan.yaml", *(["--driver", driver] if driver else [])]
    result = jpvenue(*certify(*options), stdin=subprocess.DEVNULL)
    assert (result.returncode, reason in result.stdout + result.stderr) == (status, True)
    assert "Traceback" not in result.stderr
    if status == 1:
        assert statuses(tmp_path)["finished"] == "failure"


def test_a_client_that_cannot_log_on_is_told_why(venue, certify):
    login = f"FixClient('A', 'WRONG').logon('127.0.0.1', {venue.ports['fix']})"
    program = f"import sys\nfrom jpvenue.testing import *\ntry: {login}\nexcept OSError: input()"
    driver = shlex.join([sys.executable, "-c", program]) + " 2>/dev/null"
    result = jpvenue(*certify("--driver", driver, "--timeout", 5))
    assert (result.returncode, "TargetCompID must be VENUE" in result.stdout) == (1, True)
    assert venue.ctl("status")["trading_day"] == "2026-12-21"


def test_a_mistake_is_named_before_the_venue_is_touched(venue, certify, tmp_path):
    def plan(steps):
        path = tmp_path / f"{abs(hash(steps))}.yaml"
        path.write_text(f"steps:\n  - reset: '10:00'\n  - {steps}")
        return certify("--plan", path)

    venue.ctl("add-session", id="SMALL", participant="P1", faults=True, value_cap=1000)
    for arguments, reason in (
        (certify(session="B"), "give it `faults: true`"),
        (certify(session="OUCH"), "certify is for FIX"),
        (certify("--symbol", "7204"), "did you mean 7203"),
        (plan("fault: {session: $sesion, kind: drop}"), "line 3: there is no $sesion; did you"),
        (plan("ask: {do: order, id: a, side: buy}"), "`do: order` needs quantity"),
        (plan("judge: resnd"), "did you mean resend"),
        (certify("--report", tmp_path), "cannot be written"),
        (
            certify("--plan", tmp_path / "plan.yaml", "--junit", tmp_path / "plan.yaml"),
            "being read",
        ),
        (certify(session="SMALL"), "worth 700,000 yen, which is over SMALL's `value_cap`"),
    ):
        result = jpvenue(*arguments)
        assert (result.returncode, reason in result.stderr) == (2, True), result.stderr
    assert venue.ctl("status")["trading_day"] == "2026-12-21"


def test_a_venue_that_dies_is_no_fault_of_the_client(venue, certify, tmp_path):
    venue.fix("A")
    driver = python(f"import os; os.kill({venue.pid}, 9); print({{}})")
    result = jpvenue(*certify("--plan", tmp_path / "plan.yaml", "--driver", driver))
    assert (result.returncode, "Traceback" in result.stderr) == (1, False)
    assert {name for name, tag in statuses(tmp_path).items() if tag == "failure"} == {"finished"}
