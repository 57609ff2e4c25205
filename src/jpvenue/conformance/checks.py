"""Every check, and the cure for each."""

from collections.abc import Iterator

from jpvenue.conformance import order_checks, session_checks
from jpvenue.conformance.findings import Check, Verdict
from jpvenue.conformance.transcript import Transcript
from jpvenue.journal.reader import JournalReader, Stamp
from jpvenue.journal.records import Traffic

CHECKS = (
    Check(
        session_checks.logon,
        "Logs on",
        "It sent no Logon.",
        "Make the change that the refusal names.",
    ),
    Check(
        session_checks.heartbeat,
        "Sends heartbeats",
        "It was not idle for long enough to need one.",
        "Send a Heartbeat whenever nothing else has been sent for HeartBtInt (108) seconds.",
    ),
    Check(
        session_checks.test_request,
        "Answers a TestRequest",
        "It was sent no TestRequest that it had time to answer.",
        "Answer 35=1 at once with a Heartbeat that has the same TestReqID (112).",
    ),
    Check(
        session_checks.gap_recovery,
        "Asks for what a gap skipped",
        "It was shown no gap that it had time to act on.",
        "When tag 34 is above the number expected, send a ResendRequest from that number.",
    ),
    Check(
        session_checks.resend,
        "Answers a ResendRequest",
        "It was sent no ResendRequest that it had time to answer.",
        "Answer 35=2 with each message again, marked 43=Y, or with a gap fill.",
    ),
    Check(
        session_checks.reconnect,
        "Keeps its numbers when it reconnects",
        "It did not log on a second time.",
        "Store the sequence numbers and go on from them, or log on with 141=Y.",
    ),
    Check(
        order_checks.valid_requests,
        "Sends requests that the venue can read",
        "It sent no request.",
        "Correct the field or the message type that tag 58 of the venue's answer names.",
        is_of_requests=True,
    ),
    Check(
        order_checks.clordid_unique,
        "Uses each ClOrdID once",
        "It sent no order, cancel or replace.",
        "Give each order, cancel and replace a ClOrdID that is new that day, across restarts too.",
        is_of_requests=True,
    ),
    Check(
        order_checks.orig_clordid,
        "Names an order by its latest ClOrdID",
        "It sent no cancel or replace.",
        "Put in 41 the ClOrdID of the last accepted replace, or of the order if there is none.",
        is_of_requests=True,
    ),
    Check(
        order_checks.order_state,
        "Leaves an ended order alone",
        "It sent no cancel or replace.",
        "Close an order on any report whose 39 is 2, 4, 8 or C, and send nothing more for it.",
        is_of_requests=True,
    ),
    Check(
        order_checks.takes_reports,
        "Takes valid reports",
        "It was sent no report.",
        "Validate with the dictionary of the session's dialect, and take unasked reports.",
    ),
)


def judge(transcript: Transcript) -> list[Verdict]:
    return [check.judge(transcript) for check in CHECKS]


def traffic_of(
    reader: JournalReader, session: str, batches: range
) -> Iterator[tuple[Stamp, Traffic]]:
    stream = f"fix:{session}"
    for stamp, traffic in reader.traffic(batches):
        yield from ((stamp, each) for each in traffic if each.stream == stream)
