"""Limits, TLS, allow-lists and secrets."""

import os
import resource
import socket
import sys
from contextlib import ExitStack

import pytest

from jpvenue.config.load import load_config
from jpvenue.testing import FixClient, UsageError, Venue, ouch
from tests.support.wire import (
    ORDER,
    PTS,
    certificate,
    dial,
    jpvenue,
    log_on,
    logon_bytes,
    noted,
    read_to_end,
)

LIMITS = {
    "logon_seconds": 1,
    "messages_per_second": 50,
    "open_orders": 60,
    "waiting_connections": 20,
}


@pytest.fixture(scope="module")
def strict():
    """Under a cap on memory, where the system offers one."""
    with Venue(PTS | {"limits": LIMITS}) as venue:
        if sys.platform == "linux":
            resource.prlimit(venue.pid, resource.RLIMIT_DATA, (500 << 20, 500 << 20))
        yield venue
        assert venue.errors() == ""


def test_a_connection_that_never_logs_on_is_closed(strict):
    with ExitStack() as opened:
        lines = [
            opened.enter_context(dial(strict, port)) for port in ("fix", "ouch", "itch", "http")
        ]
        lines[0].sendall(logon_bytes("A")[:20])
        assert [read_to_end(line) for line in lines] == [b""] * 4
    noted(strict, "no logon within 1 s")


def test_idle_connections_cannot_keep_a_client_out(strict):
    with ExitStack() as opened:
        for port in ("fix", "http") * 100:
            opened.enter_context(dial(strict, port))
        with strict.fix("LOCKED") as client:
            assert client.order("7203", "buy", 100, 2400)[150] == "0"
        assert strict.ctl("status")["mode"] == "manual"
    noted(strict, "more than 20 connections were waiting")


def test_a_flood_is_throttled_and_every_request_is_still_answered(strict):
    client, binary = strict.fix("A"), strict.ouch("OUCH")
    client.send_bytes(b"".join(client.encode("D", {11: n, **ORDER}) for n in range(500)))
    answers = [message.get(58, "accepted").partition(":")[0] for message in client.drain()]
    assert len(answers) == 500
    assert 40 <= answers.count("accepted") <= 60
    assert set(answers) <= {"accepted", "THROTTLED", "OPEN_ORDER_LIMIT"}
    assert "THROTTLED" in answers
    binary.send(*(ouch.Enter(n, "", "B", 100, "7203", price=24000) for n in range(1, 501)))
    assert "F" in {getattr(binary.receive(), "reason", None) for _ in range(501)}


@pytest.mark.parametrize(
    ("port", "start"),
    [
        ("fix", logon_bytes("B") + b"8=FIX.4.2\x019=2000000000\x01"),
        ("fix", b"8=FIX.4.2\x019="),
        ("ouch", b"\xff\xffU"),
        ("http", b"POST /api/halt HTTP/1.1\r\nX: "),
    ],
    ids=range(4),
)
def test_endless_input_is_cut_off(strict, port, start):
    with dial(strict, port) as line, pytest.raises(ConnectionError):  # noqa: PT012
        line.sendall(start)
        for _ in range(100_000):
            line.sendall(b"9" * (1 << 20))
    assert strict.ctl("status")["mode"] == "manual"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "over the limit of 64 MiB"),
        ("a: " + "[" * 100_000, "nesting is deeper than 32"),
        (
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
            "2,000,000 values",
        ),
    ],
    ids=range(3),
)
def test_a_monstrous_file_is_refused_within_little_memory_and_time(tmp_path, content, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20))

    (path := tmp_path / "venue.yaml").write_text(content or "")
    if content is None:
        os.truncate(path, 10 << 30)
    result = jpvenue("check", path, preexec_fn=cap)
    assert (result.returncode, message in result.stderr) == (2, True)


def test_tls_on_every_protocol(tmp_path):
    files = certificate(tmp_path)
    with Venue(PTS | {"tls": files, "limits": {"logon_seconds": 3}}) as venue:
        client, binary, feed = venue.fix("LOCKED"), venue.ouch("OUCH"), venue.itch("FEED")
        big = {1: "x" * 8000}
        client.send_bytes(b"".join(client.encode("D", {11: n, **ORDER, **big}) for n in range(300)))
        assert len(client.drain()) == 300
        assert binary.order("7203", "sell", 100, 2400).state == "L"
        assert feed.drain()[-1].type == b"E"
        assert client.receive()[150] == "2"
        client.logout()
        assert venue.fix("LOCKED").drain() == []
        assert (
            jpvenue("send", "order", "A", "buy", 100, 7203, 2400, "--data", venue.data).returncode
            == 0
        )
        assert venue.console_url.startswith("https://")
        with pytest.raises(ConnectionError):
            log_on(venue, FixClient("B"))
        with dial(venue, "http") as plain:
            plain.sendall(b"GET /healthz HTTP/1.1\r\nHost: x\r\n\r\n")
            assert b"200" not in read_to_end(plain)
        noted(venue, "a TLS handshake was refused")
        assert venue.errors() == ""
    with (
        pytest.raises(UsageError, match="PEM certificate"),
        Venue({"tls": files | {"key": tmp_path}}),
    ):
        pass


def test_allow_lists_and_secrets(tmp_path, monkeypatch):
    monkeypatch.setenv("BROKER_PASSWORD", "from-env")
    (tmp_path / "password").write_text("from-file\n")
    sessions = [
        {"id": "NEAR", "allow": ["127.0.0.0/30"]},
        {"id": "FAR", "allow": ["127.9.9.9"]},
        {"id": "FAROUC", "allow": ["127.9.9.9"], "protocol": "ouch"},
        {"id": "ENV", "password_env": "BROKER_PASSWORD"},
        {"id": "FILE", "password_file": tmp_path / "password"},
        {"id": "FEED", "protocol": "itch"},
    ]
    config = {
        "sessions": [s | {"participant": "P1"} for s in sessions],
        "allow": {"itch": ["127.9.9.9"]},
    }
    with Venue(config) as venue:
        for session, password in (("NEAR", None), ("ENV", "from-env"), ("FILE", "from-file")):
            assert venue.fix(session, password).drain() == []
        for connect, session in ((venue.fix, "FAR"), (venue.ouch, "FAROUC"), (venue.itch, "FEED")):
            with pytest.raises((ConnectionError, socket.timeout)):
                connect(session)
        assert len(noted(venue, "not on the session's allow list")) == 2
        noted(venue, "not on the port's allow list")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", "A needs a password or an `allow` list"),
        ("allow: [0.0.0.0/0]", "A needs a password"),
        ("password: secret", "the example's password"),
        ("password_env: NOT_SET_ANYWHERE", "NOT_SET_ANYWHERE must hold"),
        ("allow: [192.0.2.0/24]", "needs a list for mold_request"),
        ("password: long-and-odd", "needs a list for mold_request"),
    ],
)
def test_beyond_loopback_nothing_is_left_open(tmp_path, keys, message):
    (tmp_path / "venue.yaml").write_text(
        "listen: {host: 0.0.0.0, fix: 9878, mold_request: 9884}\nparticipants: [{id: P}]\n"
        f"sessions: [{{id: A, participant: P, {keys}}}]"
    )
    with pytest.raises(UsageError, match=message):
        load_config(tmp_path / "venue.yaml")
