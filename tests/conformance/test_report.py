"""`report conformance`, on what a real venue stored."""

import csv
import io
import json

from tests.support.wire import ORDER, drop, jpvenue, log_on, noted


def test_a_sound_client_passes_what_it_was_shown(venue):
    client = venue.fix("A")
    order = client.replace(client.order("7203", "buy", 200, 2400), price=2401)
    for kind in ("test-request", "ask-resend", "skip-sequence", "garble"):
        venue.fault("A", kind)
        client.drain()
    drop(venue, client)
    venue.fill(order[37], 100)
    log_on(venue, client).cancel(order)
    client.drain()
    found = {name: check["status"] for name, check in venue.conformance("A").items()}
    assert found.pop("heartbeat") == "not_seen"
    assert set(found.values()) == {"passed"}


def test_a_report_that_the_venue_held_back_is_not_held_against_the_client(venue):
    told = venue.fix("A")
    venue.ctl("add-session", id="C", participant="P2", faults=True)
    untold = venue.fix("C")
    orders = {each: each.order("7203", "buy", 100, 2400, {11: "=a"}) for each in (told, untold)}
    venue.fault("C", "silence", seconds=60)
    for order in orders.values():
        venue.fill(order[37])
    venue.fault("A", "test-request")
    noted(venue, "a second has passed")  # the checks go by the wall clock
    for client in orders:
        client.send("F", {11: "late", 41: "=a", **ORDER})
        venue.wait(client.session, "cancel")
    venue.stop()

    def report(session, *more):
        return jpvenue("report", "conformance", "--session", session, "--data", venue.data, *more)

    assert json.loads(report("C", "--json").stdout)["failed"] == 0
    found = json.loads(report("A", "--json").stdout)
    failed = {each["id"]: each for each in found["checks"] if each["status"] == "failed"}
    assert failed.keys() == {"order_state", "test_request"}
    assert "11=late" in failed["order_state"]["evidence"]
    proof = [each["message"] for each in found["messages"] if each["id"] == "order_state"]
    assert ("|150=2|" in proof[0], "|35=F|" in proof[1]) == (True, True)
    assert any("is still connected" in each["message"] for each in found["messages"])
    rows = csv.DictReader(io.StringIO(report("A", "--format", "csv", "--table", "checks").stdout))
    assert len(list(rows)) == len(found["checks"])
    for session, reason in (("OUCH", "the checks are for FIX"), ("AA", "did you mean A")):
        assert (report(session).returncode, reason in report(session).stderr) == (2, True)


def test_the_log_shows_where_a_kill_ended_a_connection(venue):
    client = venue.fix("A")
    order = client.order("7203", "buy", 100, 2400)
    client.drain()
    venue.kill()
    venue.start()
    venue.fill(order[37])
    log_on(venue, client).drain()
    assert venue.conformance("A")["gap_recovery"]["status"] == "passed"
    venue.stop()
    venue.start()
    assert len(noted(venue, "the venue ended without warning")) == 1
