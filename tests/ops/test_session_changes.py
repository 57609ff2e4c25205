"""`add-session`, `remove-session`, `reload` and SIGHUP."""

import json
import os
import signal
import subprocess
import sys
from copy import deepcopy
from pathlib import Path

import pytest

from jpvenue.testing import FixClient, OuchClient, UsageError, Venue
from tests.support.wire import ORDER, PTS, eventually, jpvenue, log_on, noted, session_row, tags


@pytest.fixture
def venue_config():
    return deepcopy(PTS)


@pytest.fixture(scope="module")
def unchanging():
    with Venue(deepcopy(PTS)) as venue:
        venue.fix("A").order("7203", "buy", 100, 2400)
        yield venue


def ids(venue):
    return [row["id"] for row in venue.ctl("sessions")]


def restart(venue):
    venue.kill()
    venue.start()


def entry(venue, name):
    return next(each for each in venue.config["sessions"] if each["id"] == name)


def test_an_added_session_trades_and_outlasts_a_kill_and_no_one_notices(venue):
    bystander = venue.fix("B")
    words = ["add-session", "NEW", "--participant", "P1", "--dialect", "plain", "--json"]
    added = jpvenue("ctl", "--data", venue.data, *words, "--sequence-reset", "never")
    assert tags(json.loads(added.stdout), "id", "state") == ("NEW", "disconnected")
    venue.ctl("add-session", "COPY", participant="P1", protocol="drop_copy", fills_only=True)
    client = venue.fix("NEW")
    client.order("7203", "buy", 200, 2400)
    assert (bystander.drain(), bystander.next_in) == ([], 4)  # Logon, status, and this heartbeat
    restart(venue)
    venue.fix("B").order("7203", "sell", 100, 2400)
    assert [tags(m, 150, 880) for m in log_on(venue, client).drain()] == [("1", None)]
    assert [m[150] for m in venue.fix("COPY").drain()] == ["1"]


def test_an_added_password_is_checked_but_never_stored(venue):
    venue.ctl("add-session", "NEW", participant="P1", password="hunter-two")
    venue.ctl("add-session", "BIN", participant="P1", protocol="ouch", Password="Hunter3")
    with pytest.raises(UsageError):
        venue.ctl("add-session", "NEW", participant="P1", password="hunter-two")
    for _ in range(2):
        with pytest.raises(ConnectionError, match="wrong password"):
            venue.fix("NEW", "HUNTER-TWO")
        venue.fix("NEW", "hunter-two").logout()
        for user, password in (("BIN", "wrong"), ("Hunter", "BIN")):
            with pytest.raises(ConnectionError):
                OuchClient(user, password).login(venue.host, venue.ports["ouch"])
        binary = OuchClient("BIN", "hunter3")
        binary.login(venue.host, venue.ports["ouch"])
        binary.drain()
        assert binary.order("7203", "buy", 100, 2400).state == "L"
        restart(venue)
    noted(venue, "add-session")
    assert not any(b"hunter" in path.read_bytes().lower() for path in venue.data.iterdir())


def test_a_password_file_that_has_gone_locks_only_its_session(venue, tmp_path):
    (tmp_path / "secret").write_text("first\n")
    words = ["add-session", "NEW", "--participant", "P1", "--password-file", "secret"]
    jpvenue("ctl", "--data", venue.data, *words, cwd=tmp_path, check=True)
    venue.fix("NEW", "first")
    (tmp_path / "secret").unlink()
    restart(venue)
    with pytest.raises(ConnectionError, match="cannot read the session's password"):
        venue.fix("NEW")
    (tmp_path / "secret").write_text("second\n")
    assert venue.reload()["sessions_changed"] == ["NEW"]
    assert venue.fix("NEW", "second").drain() == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"id": "a"}, "a is a session already"),
        ({"participant": "P3"}, "there is no participant P3"),
        ({"participant": None}, "NEW needs a participant"),
        ({"market": "nyse"}, "there is no market nyse"),
        ({"protocol": "ouch", "market": "start"}, "OUCH is offered on pts only"),
        ({"password_env": "NO_SUCH_VARIABLE"}, "NO_SUCH_VARIABLE must hold NEW's password"),
        ({"password_file": "nothing"}, "cannot be read"),
    ],
)
def test_a_session_that_cannot_be_added(unchanging, keys, message):
    before = ids(unchanging)
    with pytest.raises(UsageError, match=message):
        unchanging.ctl("add-session", **{"id": "NEW", "participant": "P1", **keys})
    assert ids(unchanging) == before


def test_a_removed_session_stays_away_and_loses_nothing(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    with pytest.raises(UsageError, match="A has 1 open orders"):
        venue.ctl("remove-session", "A")
    client.logout()
    venue.ctl("cancel", session="A")
    venue.ctl("remove-session", "A")
    restart(venue)
    venue.reload()
    with pytest.raises(ConnectionError, match="the venue's log says why"):
        log_on(venue, client)
    venue.ctl("add-session", "A", participant="P1")
    assert [m[150] for m in log_on(venue, client).drain()] == ["4"]


def test_removal_disconnects_each_kind_of_client(venue):
    fix, binary, feed = venue.fix("A"), venue.ouch("OUCH"), venue.itch("FEED")
    for name in ("A", "OUCH", "FEED"):
        venue.ctl("remove-session", name)
    assert fix.receive()[58] == "The operator has removed the session"
    for client in (binary, feed):
        with pytest.raises(ConnectionError):
            list(iter(client.receive, None))
    with pytest.raises(ConnectionError):
        venue.itch("FEED")
    venue.ctl("add-session", "FEED", protocol="itch")
    assert venue.itch("FEED").drain()


def test_a_flood_cannot_leave_an_order_to_a_removed_session(venue):
    client = venue.fix("A")
    passing = ({11: n, **ORDER, 59: 3} for n in range(5000))
    client.send_bytes(b"".join(client.encode("D", body) for body in passing))
    client.send("D", {11: "rests", **ORDER})
    try:
        venue.ctl("remove-session", "A")
    except UsageError:
        assert "A" in ids(venue)
    restart(venue)
    assert len(venue.ctl("orders")) == ids(venue).count("A")


def test_the_config_has_the_last_word_on_a_session_that_it_takes_up_or_drops(venue):
    venue.ctl("add-session", "NEW", participant="P1", password="old")
    venue.ctl("remove-session", "B")
    sessions = venue.config["sessions"]
    venue.config["sessions"] = [sessions[0], {"id": "NEW", "participant": "P2"}]
    restart(venue)
    assert venue.fix("NEW").drain() == []
    venue.config["sessions"] = sessions[:2]
    venue.reload()
    assert ids(venue) == ["A", "B"]


def test_reload_applies_an_edit_and_disconnects_only_whom_it_must(venue):
    steady, moved, binary = venue.fix("A"), venue.fix("B"), venue.ouch("OUCH")
    steady.order("7203", "buy", 100, 2400)
    entry(venue, "A").update(value_cap=500_000, password="changed")
    entry(venue, "B").update(market="start")
    venue.config["sessions"].remove(entry(venue, "PLAIN"))
    venue.config["sessions"].append({"id": "NEW", "participant": "P3"})
    venue.config["participants"].append({"id": "P3"})
    venue.config["instruments"].append({"symbol": "6501", "reference_price": 4000})
    venue.config["limits"] = {"fix_message_bytes": 1000}
    changes = venue.reload()
    assert [changes[f"sessions_{what}"] for what in ("added", "removed", "changed")] == [
        ["NEW"],
        ["PLAIN"],
        ["A", "B"],
    ]
    assert moved.receive()[58] == "The operator has changed the session"
    assert steady.order("7203", "buy", 300, 2400)[58].startswith("VALUE_CAP")
    assert binary.order("6501", "buy", 100, 4000).state == "L"
    assert venue.fix("NEW").order("6501", "sell", 100, 4000)[150] == "0"
    steady.send("0", {58: "x" * 1000})
    assert "over the limit of 1000" in steady.receive()[58]
    venue.config["allow"] = {"fix": ["192.0.2.1"]}
    venue.reload()
    with pytest.raises(ConnectionError):
        venue.fix("B")
    restart(venue)
    assert len(venue.ctl("trades")) == 1


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda config: config.update(sesions=[]), "did you mean sessions"),
        (lambda config: config.update(comp_id="OTHER"), "a change of comp_id needs a restart"),
        (lambda config: config["sessions"].pop(0), "A has 1 open orders"),
        (
            lambda config: config["instruments"][2].update(kind="bond", reference_price=100),
            "TOKEN01 is listed as real_estate",
        ),
    ],
)
def test_a_bad_edit_is_refused_whole(unchanging, monkeypatch, edit, message):
    venue = unchanging
    monkeypatch.setattr(venue, "config", deepcopy(venue.config))
    before = [venue.ctl(verb) for verb in ("sessions", "participants", "instruments")]
    venue.config["participants"].append({"id": "P3"})
    venue.config["sessions"].append({"id": "NEW", "participant": "P3"})
    edit(venue.config)
    with pytest.raises(UsageError, match=message):
        venue.reload()
    assert [venue.ctl(verb) for verb in ("sessions", "participants", "instruments")] == before
    assert "reload was refused" in noted(venue, message)[-1]


def test_sighup_reloads_and_a_bad_file_stops_nothing(venue):
    client, path = venue.fix("A"), venue.reload()["file"]
    venue.config["sessions"].append({"id": "NEW", "participant": "P1"})
    for text, said in (("sessions: [", "was not reloaded"), (json.dumps(venue.config), "Reloaded")):
        with open(path, "w") as file:
            file.write(text)
        os.kill(venue.pid, signal.SIGHUP)
        eventually(lambda said=said: said in venue.errors())
    assert session_row(venue, "NEW")["state"] == "disconnected"
    assert client.drain() == []


def test_a_venue_with_no_sessions_can_be_given_its_first():
    with Venue(PTS | {"sessions": []}) as venue:
        venue.ctl("clock", "2026-12-22T10:00:00")
        venue.ctl("add-session", "A", participant="P1")
        venue.ctl("add-session", "BIN", participant="P1", protocol="ouch")
        assert log_on(venue, FixClient("A")).order("7203", "buy", 100, 2400)[150] == "0"
        assert venue.ouch("BIN").order("7203", "buy", 100, 2400).state == "L"


def test_a_session_of_the_config_comes_back_as_the_config_has_it(venue):
    venue.ctl("remove-session", "LOCKED")
    with pytest.raises(UsageError, match="with another dialect"):
        venue.ctl("add-session", "LOCKED", participant="P2", dialect="plain")
    venue.ctl("add-session", "LOCKED", participant="P2")
    with pytest.raises(ConnectionError, match="wrong password"):
        venue.fix("LOCKED", "guess")
    entry(venue, "LOCKED").update(password="changed")
    assert venue.reload()["sessions_changed"] == ["LOCKED"]


def test_an_id_that_has_traded_is_not_given_to_another_participant(venue):
    for participant in ("P2", "P1"):
        venue.ctl("add-session", "NEW", participant=participant)
        if participant == "P1":
            venue.fix("NEW").order("7203", "buy", 100, 2400, {59: 3})
        venue.ctl("remove-session", "NEW")
    with pytest.raises(UsageError, match="NEW has traded for P1"):
        venue.ctl("add-session", "NEW", participant="P2")


@pytest.mark.parametrize("slip", ["password:hunter", "password hunter", "password: a,hunter"])
def test_a_refused_reload_logs_no_password(unchanging, slip):
    text = f"sessions:\n- {{id: A, participant: P1, {slip}}}\n"
    Path(unchanging.reload()["file"]).write_text(text)
    with pytest.raises(UsageError, match="line 2 has a mistake"):
        unchanging.ctl("reload")
    assert "hunter" not in "".join(noted(unchanging, "reload was refused"))


def test_closing_its_terminal_stops_the_venue_cleanly(tmp_path):
    (tmp_path / "venue.yaml").write_text("listen: {fix: 0}")
    window, terminal = os.openpty()
    command = [sys.executable, "-m", "jpvenue", "serve", "--config", "venue.yaml"]
    with subprocess.Popen(
        command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=terminal
    ) as process:
        try:
            assert b"jpvenue is ready\n" in iter(process.stdout.readline, b"")
            os.close(terminal)
            os.close(window)
            process.send_signal(signal.SIGHUP)
            assert process.wait(60) == 0
        finally:
            process.kill()
