"""What `certify` says when a request is lost, or the client leaves."""

import socket
import subprocess
import sys
from contextlib import closing, contextmanager

from jpvenue.certify.witness import Witness
from jpvenue.testing import FixClient
from tests.support.wire import ORDER

BUY = "{do: order, id: %s, side: buy, quantity: 100, price: 2400}"
REQUESTS = f"""
steps:
  - check: {{id: order, title: Order}}
  - ask: {BUY % "a"}
  - check: {{id: cancel, title: Cancel}}
  - ask: {BUY % "b"}
  - ask: {{do: cancel, id: b}}
  - check: {{id: sound, title: Sound}}
  - ask: {BUY % "c"}
  - check: {{id: replace, title: Replace}}
  - ask: {BUY % "d"}
  - ask: {{do: replace, id: d, quantity: 200, price: 2400}}
  - check: {{id: session, title: Rejected by QuickFIX}}
  - ask: {BUY % "e"}
  - check: {{id: garbled, title: Garbled}}
  - ask: {BUY % "f"}
"""
TEST_REQUEST = """
steps:
  - check: {id: test_request, title: Answers}
  - fault: {session: $session, kind: test-request}
  - judge: test_request
"""


@contextmanager
def certifying(venue, tmp_path, plan, *options):
    """Gives a function that reads the output, up to the line with some words."""
    (tmp_path / "plan.yaml").write_text(plan)
    command = [sys.executable, "-m", "jpvenue", "certify", "A", "--data", venue.data, *options]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([*command, "--plan", tmp_path / "plan.yaml"], **pipes) as guide:

        def read(words):
            assert any(words in line for line in guide.stdout), words

        read("Log on at")
        yield read
        assert "passed    reconnect" not in guide.stdout.read()
        assert guide.wait() == 1


def test_a_request_that_the_venue_cannot_take_fails_at_once_with_the_reason(venue, tmp_path):
    with certifying(venue, tmp_path, REQUESTS) as read:  # it waits for a person for ever
        client = venue.fix("A")
        read("Send order a")
        client.send("D", {11: "a", **ORDER, 54: None})
        read("answered 35=3: BAD_FIELD: tag 54 is required")
        read("Send order b")
        client.order("7203", "buy", 100, 2400)
        read("Cancel b")
        client.send("F", {11: "b2", **ORDER})
        read("The cancel for b came, but the venue answered 35=3")
        read("Send order c")
        client.send("E", {66: "another type"})
        client.drain()
        client.order("7203", "buy", 100, 2400)
        read("passed    sound")
        read("Send order d")
        order = client.order("7203", "buy", 100, 2400)
        read("Replace d")
        client.send("G", {11: None, 41: order[11], **ORDER})
        read("The replace for d came, but the venue answered 35=3")
        read("Send order e")
        client.send("D", {11: "e", **ORDER, 52: "soon"})
        read("e came, but the venue answered 35=3: Incorrect data format for value (tag 52)")
        read("Send order f")
        client.send_bytes(client.encode("D", {11: "f", **ORDER}).replace(b"11=f", b"11=g"))
        read("The order for f came, but the venue ignored a message: its CheckSum is wrong")
        read("order: Correct the request")
        read("The venue could not take a request in three checks running")


def test_a_message_of_another_type_is_only_a_clue(venue):
    client = venue.fix("A")
    with closing(Witness(venue.data, "A")) as witness:
        client.send("E", {66: "list"})
        client.drain()
        assert witness.mishaps(0).loss_of("order") == ""
        assert witness.mishaps(0).latest().startswith("the venue answered 35=j: ")


def test_a_client_with_another_venues_numbers_is_told_to_delete_its_store(venue, tmp_path):
    with certifying(venue, tmp_path, TEST_REQUEST, "--timeout", "2") as read:
        client = FixClient("A", "VENUE")
        client.next_out = 50
        logon = client.encode("A", {98: 0, 108: 30})
        logout = client.encode("5", {58: "MsgSeqNum too low, expecting 70 but received 1"})
        with socket.create_connection((venue.host, venue.ports["fix"])) as line:
            line.sendall(logon + logout)
            read("logged out: MsgSeqNum too low, expecting 70")
            read("Its Logon had 34=50, but this venue's numbers began at 1")
