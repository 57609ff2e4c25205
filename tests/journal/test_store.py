import ctypes
import json
import os
import sqlite3
from contextlib import closing
from functools import partial

import pytest

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.verify import verify
from jpvenue.markets import new_engine
from jpvenue.testing import Venue
from tests.support.wire import PTS, jpvenue


def edit(venue, sql, *values):
    with closing(sqlite3.connect(venue.data / "journal.sqlite")) as database, database:
        return database.execute(sql, values).fetchall()


@pytest.fixture
def traded(venue):
    client = venue.fix("A")
    for side in ("buy", "sell", "buy"):
        client.order("7203", side, 100, 2500)
    client.close()
    return venue


def test_a_second_venue_on_the_folder_is_refused(venue):
    with pytest.raises(UsageError, match="another venue is running"), Venue(PTS, venue.data):
        pass
    assert venue.ctl("clock")["time"] == "2026-12-21T10:00:00"


@pytest.mark.parametrize("end", ["stop", "kill"])
def test_a_restart_changes_nothing(traded, end):
    traded.ctl("halt", symbol="130A", until="13:00")
    traded.ctl("clock", time="12:00")

    def state():
        shown = [traded.ctl("instrument", symbol=symbol) for symbol in ("7203", "130A")]
        return [*shown, *map(traded.ctl, ("clock", "orders", "trades"))]

    before = state()
    getattr(traded, end)()
    assert json.loads(jpvenue("verify", "--data", traded.data, "--json").stdout)["intact"]
    traded.start()
    assert state() == before


@pytest.mark.parametrize(
    "harm",
    [
        "UPDATE batches SET traffic = zeroblob(40) WHERE id = 3",
        "UPDATE batches SET steps = substr(steps, 2) WHERE id = 2",
        "DELETE FROM batches WHERE id = 3",
        "DELETE FROM batches WHERE id = (SELECT max(id) FROM batches)",
        "UPDATE batches SET changes = zeroblob(9) WHERE id = 2",
        "UPDATE snapshots SET state = 'x'",
        "UPDATE positions SET position = zeroblob(9)",
    ],
)
def test_verify_finds_damage(traded, harm):
    traded.stop()
    edit(traded, harm)
    result = jpvenue("verify", "--data", traded.data)
    assert (result.returncode, "is damaged" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("end", "file", "keep"),
    [
        ("stop", "journal.sqlite", 0.5),
        ("stop", "journal.sqlite", 0),
        ("kill", "journal.sqlite-wal", 0.8),
    ],
)
def test_a_truncated_journal_is_never_opened_in_silence(traded, end, file, keep):
    getattr(traded, end)()
    data = (traded.data / file).read_bytes()
    (traded.data / file).write_bytes(data[: int(len(data) * keep)])
    with pytest.raises(VenueError, match="is damaged"):
        traded.start()


def test_a_journal_from_a_newer_release_is_refused(traded):
    traded.stop()
    edit(traded, "PRAGMA user_version = 99")
    with pytest.raises(VenueError, match="format version 99"):
        traded.start()


def test_an_edited_config_does_not_rewrite_today(traded):
    traded.stop()
    traded.config["instruments"] = [
        {"symbol": name, "reference_price": 700} for name in ("7203", "130A")
    ]
    traded.start()

    def references():
        return [row["reference_price"] for row in traded.ctl("instruments", market="pts")]

    assert references() == ["2500", "700"]  # 7203 has traded today
    traded.ctl("clock", time="2026-12-22T10:00:00")
    assert references() == ["700", "700"]


def test_a_session_with_open_orders_cannot_be_removed(traded):
    traded.stop()
    traded.config["sessions"] = PTS["sessions"][1:]
    with pytest.raises(UsageError, match="the session A has 1 open orders"):
        traded.start()


def test_a_backup_of_a_running_venue_restores(traded, tmp_path):
    assert jpvenue("backup", tmp_path / "copy", "--data", traded.data).returncode == 0
    assert jpvenue("backup", tmp_path / "copy", "--data", traded.data).returncode == 2
    with Venue(PTS, tmp_path / "copy") as restored:
        for verb in ("orders", "trades"):
            assert restored.ctl(verb) == traded.ctl(verb) != []


def test_an_order_is_found_although_a_kill_took_its_index_entry(traded):
    [order] = traded.ctl("orders")
    for _ in range(2):
        traded.kill()
        traded.start()
        assert len(traded.ctl("logs", clordid=order["clordid"], session="A")) == 2


def as_a_plain_user():
    """Root ignores a file's permissions, unless it has given up the capability to."""
    if os.geteuid() == 0:
        drop_from_bounding_set, dac_override = 24, 1
        assert ctypes.CDLL(None).prctl(drop_from_bounding_set, dac_override, 0, 0, 0) == 0


@pytest.mark.parametrize(
    ("end", "missing"), [("stop", "-*"), ("kill", "-none"), ("kill", "-shm")], ids=str
)
def test_a_read_only_folder_can_be_read(traded, end, missing):
    getattr(traded, end)()
    for path in traded.data.glob(f"journal.sqlite{missing}"):
        path.unlink()
    for path in traded.data.iterdir():
        path.chmod(0o400)
    traded.data.chmod(0o500)
    for command, expected in (
        ("verify", "intact"),
        ("logs", "FILL sell"),
        ("report trades", "2500"),
    ):
        result = jpvenue(*command.split(), "--data", traded.data, preexec_fn=as_a_plain_user)
        assert (result.stderr, expected in result.stdout) == ("", True)
    traded.data.chmod(0o700)


def test_a_locked_journal_is_not_called_damaged(traded, monkeypatch):
    traded.stop()
    with closing(sqlite3.connect(traded.data / "journal.sqlite")) as other:
        other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
        monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, timeout=0))
        with pytest.raises(VenueError, match="is locked by another program; close that"):
            verify(traded.data, new_engine())
