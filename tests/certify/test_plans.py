"""The example order system passes every plan, and each faulty copy fails the right checks."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from jpvenue.certify.example import driver_command
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.resources import EXAMPLE_CONFIG, ORDER_SYSTEM
from jpvenue.testing import Venue
from tests.support.wire import jpvenue

CALLBACKS = "    onCreate = onLogon = onLogout = toAdmin = fromAdmin = toApp = _ignore\n"
NEW_TYPE = "message.getHeader().setField(fix.MsgType('0'))"


def callback(name, body):
    return CALLBACKS, f"{CALLBACKS}\n    def {name}(self, message, session):\n        {body}\n"


def on_admin(kind, action, condition="True"):
    test = f"message.getHeader().getField(35) == '{kind}' and {condition}"
    return callback("toAdmin", f"if {test}: {action}")


# Each fault: the checks that must fail and no others, and its edits of order_system.py.
FAULTS = {
    "books a duplicate": (
        {"duplicate_report"},
        (' and report["17"] not in self._exec_ids', ""),
        (
            'order.fills[report["17"]] = int',
            'order.fills[report["17"] + "+" * ("97" in report)] = int',
        ),
    ),
    "keeps a busted fill": ({"bust"}, ("order.busted += order.fills.pop(", "order.fills.get(")),
    "uses a stale 41": (
        {"orig_clordid"},
        ('order.client_id, order.quantity = report["11"], int', "order.quantity = int"),
    ),
    "sends the remaining quantity in a replace": (
        {"replace_after_fill"},
        ("{38: quantity, 44: price})", "{38: quantity - order.filled, 44: price})"),
    ),
    "takes a cancel as done once it is sent": (
        {"rejected_cancel"},
        (
            "for tag in (55, 54, 38)})\n",
            "for tag in (55, 54, 38)})\n        order.has_ended = True\n",
        ),
    ),
    "drops a fill that comes while it is cancelling": (
        {"cancel_loses_to_fill", "rejected_cancel"},
        ('        self._change("F"', '        order.is_leaving = True\n        self._change("F"'),
        ('"2", "F"):', '"2", "F") and not hasattr(order, "is_leaving"):'),
    ),
    "ignores an operator's cancel": (
        {"unsolicited_cancel"},
        ("in ENDED:", 'in ENDED and not report.get("58", "").startswith("OPERATOR"):'),
    ),
    "ignores an expiry": ({"expiry"}, ('"8", "C"}', '"8"}')),
    "ignores a rejection": ({"rejected_order"}, ('"8", "C"}', '"C"}')),
    "ignores a resent fill": (
        {"missed_fill"},
        ('report["35"] == "8" and', 'report["35"] == "8" and "43" not in report and'),
    ),
    "sends IOC for FOK": ({"fok"}, ('"fok": "4"', '"fok": "3"')),
    "cancels under the order's own ClOrdID": (
        {
            "clordid_unique",
            "order_and_cancel",
            "orig_clordid",
            "cancel_loses_to_fill",
            "rejected_cancel",
            "bust",
        },
        ("{11: client_id, 41:", '{11: client_id if kind == "G" else order.client_id, 41:'),
    ),
    "cancels an order that has filled": (
        {"order_state"},
        ("if not order.has_ended:", "if True:"),
        (
            "        terms = {21:",
            "        if name == 'p7': self.cancel('o2')\n        terms = {21:",
        ),
    ),
    "rejects a bust": (
        {"takes_reports"},
        ("names the fill\n", "\n            self._send('j', {45: report['34'], 372: 8, 380: 0})\n"),
    ),
    "answers a TestRequest without its id": (
        {"test_request"},
        on_admin("0", "message.setField(112, 'other')", "message.isSetField(112)"),
    ),
    "replays without 43=Y": (
        {"resend"},
        callback("toApp", "message.getHeader().removeField(43)"),
    ),
    "ignores a gap": (
        {"gap_recovery", "missed_fill", "expiry"},
        on_admin("2", f"{NEW_TYPE}; message.removeField(7); message.removeField(16)"),
    ),
    "has a stale 41, and cannot tell its state": (
        {"orig_clordid"},
        ('order.client_id, order.quantity = report["11"], int', "order.quantity = int"),
        ("-> dict[str, int]:\n", '-> dict[str, int]:\n        return {"skip": True}\n'),
    ),
    "is slow to answer a TestRequest, which is no fault": (
        set(),
        on_admin("0", "__import__('time').sleep(1.5)", "message.isSetField(112)"),
    ),
    "sends a TestRequest in place of its first heartbeat, which is no fault": (
        set(),
        on_admin(
            "0",
            "message.getHeader().setField(35, '1'); message.setField(112, 'x'); self.asked = 1",
            "not message.isSetField(112) and not hasattr(self, 'asked')",
        ),
    ),
    "logs on again from 1": (
        {"reconnect", "missed_fill"},
        on_admin("A", "message.getHeader().setField(34, '1')"),
    ),
}


def certify(folder, session, edits=()):
    source = shutil.copytree(ORDER_SYSTEM, folder / "system")
    text = (source / "order_system.py").read_text()
    for old, new in edits:
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    (source / "order_system.py").write_text(text)
    strict = {"id": "STRICT", "participant": "P1", "dialect": "odx_strict", "faults": True}
    with Venue({"sessions": [*read_yaml(EXAMPLE_CONFIG)["sessions"], strict]}) as venue:
        files = ("--junit", folder / "junit.xml", "--report", folder / "report.html")
        driver = ("--driver", driver_command(venue, session, source))
        result = jpvenue("certify", session, "--data", venue.data, *driver, *files)
        assert "Traceback" not in result.stderr + venue.errors(), result.stderr
        assert not [row for row in venue.ctl("sessions") if row["id"].startswith("CERTIFY")]
    cases = ElementTree.parse(folder / "junit.xml").iter("testcase")
    return result, {case.get("name"): case[0].tag if len(case) else "passed" for case in cases}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """They mostly wait, so several go at once."""
    jobs = {name: ("BROKER1", edits) for name, (_, *edits) in FAULTS.items()}
    jobs |= {
        name: (name, ())
        for name in ("BROKER1", "PLAIN1", "START1", "EXCH1", "DROP1", "FIX44", "FIX50", "STRICT")
    }
    with ThreadPoolExecutor(4) as pool:
        yield {
            name: pool.submit(certify, tmp_path_factory.mktemp("run"), *job)
            for name, job in jobs.items()
        }


# One test, since each worker process would otherwise make all the runs for itself.
@pytest.mark.timeout(600)
def test_the_example_passes_and_each_planted_fault_fails_its_own_checks(runs):
    found, expected = {}, {}
    for name, run in runs.items():
        result, statuses = run.result()
        failed = {check for check, status in statuses.items() if status == "failure"}
        found[name] = (result.returncode, failed - {"finished"})
        must_fail = FAULTS[name][0] if name in FAULTS else set()
        expected[name] = (int(bool(must_fail)), must_fail)
        if not must_fail:
            assert set(statuses.values()) == {"passed"}, result.stdout
            assert re.search(rf"\b{len(statuses)} passed, 0 failed", result.stdout)
    assert found == expected
