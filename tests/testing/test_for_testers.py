"""The fixture, `send`, faults and seeded liquidity."""

import re
import subprocess
import sys

import pytest

import jpvenue.testing
from jpvenue.testing import UsageError, Venue
from tests.support.wire import ROOT, log_on, noted, tags
from tests.support.wire import jpvenue as command


def test_the_public_names():
    expected = "FeedBooks FixClient FixMessage ItchClient MoldClient OuchClient UsageError Venue"
    expected += " VenueError itch ouch"
    assert jpvenue.testing.__all__ == expected.split()


def test_the_manuals_first_test_passes_in_another_project(tmp_path):
    first, *more = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "testing.md").read_text(), re.S
    )
    (tmp_path / "test_first.py").write_text(first)
    for number, text in enumerate(more):
        (tmp_path / f"test_{number}.py").write_text(f"import pytest\n{text}")
    result = subprocess.run([sys.executable, "-m", "pytest"], cwd=tmp_path, capture_output=True)
    assert b"3 passed" in result.stdout
    assert first.count("\n") <= 10


def test_send(venue):
    def send(words):
        result = command("send", *words.split(), "--data", venue.data)
        return result.returncode, result.stdout + result.stderr

    assert "a NEW buy 100 7203 @ 2400" in send("order A buy 100 7203 2400 --id a")[1]
    assert "b REPLACED buy 200 7203 @ 2400 was a" in send("replace A a --quantity 200 --id b")[1]
    assert "CANCELED" in send("cancel A a")[1]
    status, printed = send("order A buy 100 7203 2400 --tag 59=1")
    assert (status, "UNSUPPORTED" in printed) == (1, True)
    status, printed = send("order LOCKED buy 100 7203 2400")
    assert (status, "no password was given; set JPVENUE_PASSWORD" in printed) == (2, True)


def test_faults(venue):
    client, binary = venue.fix("A"), venue.ouch("OUCH")
    with pytest.raises(UsageError, match="has not opted in"):
        venue.ctl("fault", session="B", kind="drop")
    for session in ("A", "OUCH"):
        venue.ctl("fault", session=session, kind="reject-next")
    assert [client.order("7203", "buy", 100, 2400)[150] for _ in range(2)] == ["8", "0"]
    assert [binary.order("7203", "buy", 100, 2400).type for _ in range(2)] == [b"J", b"A"]

    venue.ctl("fault", session="A", kind="skip-sequence")
    assert client.order("7203", "buy", 100, 2400)[150] == "0"
    noted(venue, "resend: the client asked")
    client.drain()

    venue.ctl("fault", session="A", kind="delay", seconds=0.05)
    assert client.order("7203", "buy", 100, 2400)[150] == "0"
    venue.ctl("fault", session="A", kind="delay", seconds=60)
    client.timeout = 0.3
    with pytest.raises(TimeoutError):
        client.order("7203", "buy", 100, 2400, {11: "slow"})
    client.timeout = 10
    venue.ctl("fault", session="A", kind="drop")
    with pytest.raises(ConnectionError):
        client.receive()
    assert [tags(m, 11, 43) for m in log_on(venue, client).drain()] == [("slow", "Y")]


def test_a_lone_client_gets_fills_on_each_market_and_the_seed_fixes_the_book():
    books = []
    for seed in (1, 1, 2):
        with Venue({"liquidity_seed": seed}) as venue:
            books.append(venue.ctl("book", symbol="6758"))
            if seed == 2:
                for session, symbol, lot, price in (
                    ("BROKER1", "6758", 100, 3401),
                    ("EXCH1", "8306", 100, None),
                    ("START1", "ST02", 1, None),
                ):
                    client = venue.fix(session)
                    client.order(symbol, "buy", 3 * lot, price)
                    venue.ctl("clock", time="11:30" if session == "START1" else None)
                    assert client.drain()[-1][39] == "2"
                venue.kill()
                venue.start()
                venue.ctl("base-price", symbol="6758", price=3000)
                venue.ctl("clock", time="2026-12-22T10:00:00")
                asks = venue.ctl("book", symbol="6758")["asks"]
                assert [level["price"] for level in asks] == [f"3000.{n}" for n in range(1, 6)]
                assert venue.ctl("book", symbol="7203")["asks"] == []
    assert books[0] == books[1] != books[2]
