"""`jpvenue archive`, on a venue that has traded for a week."""

import json
import shutil
from datetime import date
from pathlib import Path

import pytest

from jpvenue.journal import archive, pruning
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.verify import verify
from jpvenue.markets import new_engine
from jpvenue.posttrade.archiving import archive_days
from jpvenue.testing import OuchClient, UsageError, Venue, VenueError
from tests.formats.contents import contents, views
from tests.support.logs import column, search
from tests.support.patches import patch_venues
from tests.support.wire import ORDER, ROOT, drop, eventually, jpvenue, log_on, noted

CONFIG = {
    "participants": [{"id": "P1", "margin": True}, {"id": "P2"}],
    "sessions": [
        {"id": "A", "participant": "P1", "sequence_reset": "never"},
        {"id": "B", "participant": "P2"},
        {"id": "IDLE", "participant": "P2", "sequence_reset": "never"},
        *({"id": f"T{n}", "participant": f"P{n}", "market": "start"} for n in (1, 2)),
        {"id": "OUCH", "protocol": "ouch", "participant": "P1"},
    ],
    "instruments": [
        {"symbol": "7203", "reference_price": 2500},
        {"symbol": "ST01", "market": "start", "reference_price": 1000},
    ],
}
BALANCE = "date,participant,symbol,kind,buy_balance,sell_balance\n2026-12-21,P1,7203,negotiable,3,4"
WEDNESDAY = date(2026, 12, 23)
KILLED_AT = """
import os, sqlite3, pathlib
steps = iter(range({count}))
def step(*arguments):
    if next(steps, None) is None:
        os._exit(9)
def traced(*arguments, connect=sqlite3.connect, **options):
    database = connect(*arguments, **options)
    database.set_trace_callback(lambda sql: ("COMMIT" in sql or "vacuum(" in sql) and step())
    return database
sqlite3.connect = traced
for name in ("replace", "unlink"):
    def before(*arguments, sound=getattr(pathlib.Path, name)):
        return step() or sound(*arguments)
    setattr(pathlib.Path, name, before)
"""


def trade(venue, count):
    with venue.fix("A") as buyer, venue.fix("B") as seller:
        orders = (buyer.encode("D", {11: f"{count}-{n}", **ORDER}) for n in range(count))
        buyer.send_bytes(b"".join(orders))
        buyer.drain()
        seller.order("7203", "sell", 100 * count, 2400)
        for client in (buyer, seller):
            client.drain()
            client.logout()


@pytest.fixture(scope="module")
def week(tmp_path_factory):
    """Stopped on Friday. What came later bears on Monday and Tuesday, and the other way round."""
    with Venue(CONFIG, tmp_path_factory.mktemp("week") / "data") as venue:
        venue.fix("IDLE").logout()
        for day, count in ((22, 200), (23, 2), (24, 1), (25, 400)):
            trade(venue, count)
            venue.ctl("clock", f"2026-12-{day}T10:00:00")
            if day == 23:
                venue.ctl("bust", 201)
                venue.ctl("import-margin", BALANCE)
        venue.fix("A").order("7203", "buy", 100, 2400)
    return venue.data


@pytest.fixture
def data(week, tmp_path):
    return shutil.copytree(week, tmp_path / "data")


def reports(*folders):
    return {k: v for folder in folders for k, v in contents(folder).items() if k[0] == "2"}


def size(folder):
    return sum(path.stat().st_size for path in folder.iterdir())


def test_days_move_out_while_the_venue_runs_and_every_report_stays_the_same(data, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    with Venue(CONFIG, data) as venue:
        client, before, shown, full = venue.fix("A"), reports(data), views(venue), size(data)
        result = jpvenue("archive", "--data", data, "--before", "2026-12-22", first, "--json")
        assert json.loads(result.stdout)["last_day"] == "2026-12-21"
        assert size(data) < full - 100_000
        assert archive_days(data, WEDNESDAY, second)["days"] == 1
        assert reports(first, second, data) == before
        assert "2026-12-24 surveillance alerts" in before

        for folder in (first, second, data):
            verify(folder, new_engine())
        assert "NewOrderSingle" in jpvenue("logs", "--data", first, "--clordid", "200-7").stdout
        assert venue.ctl("logs", clordid="200-7") == []
        with pytest.raises(UsageError, match=f"archived; read it with --data {first}"):
            venue.ctl("report", "trades", date="2026-12-21")
        binary = OuchClient("OUCH", "")
        binary.session = "2026122200"
        with pytest.raises(ConnectionError), binary:
            binary.login(venue.host, venue.ports["ouch"])
        noted(venue, "has been archived")
        assert client.order("7203", "buy", 100, 2300)[150] == "0"
        client.cancel(client.status(venue.ctl("orders")[-1]["clordid"]))

        venue.kill()
        venue.start()
        assert views(venue) == shown
        assert {row["id"]: row["next_out"] for row in venue.ctl("sessions")}["IDLE"] > 2
    with pytest.raises(UsageError, match="is an archive"), Venue(CONFIG, first):
        pass


def test_a_kill_at_any_point_loses_nothing(week, tmp_path, monkeypatch):
    before, interrupted = reports(week), 0
    for count in range(100):
        data, target = shutil.copytree(week, tmp_path / f"d{count}"), tmp_path / f"a{count}"
        patch_venues(monkeypatch, tmp_path, KILLED_AT.format(count=count))
        status = jpvenue("archive", "--data", data, "--before", WEDNESDAY, target).returncode
        verify(data, new_engine())
        with JournalReader(data) as reader:
            assert reports(*([target] if reader.archived() else []), data) == before
        archive_days(data, WEDNESDAY, target)
        assert (reports(target, data), size(data) < size(week)) == (before, True)
        if status == 0:
            break
        interrupted += status == 9
    assert 8 <= interrupted == count < 99


@pytest.mark.parametrize(
    ("before", "refusal"),
    [
        ("2026-12-21", "holds no day before 2026-12-21"),
        (
            "2026-12-24",
            "2026-12-23 is still needed for settlement: its trades settle on 2026-12-25",
        ),
        ("2026-12-26", "latest day must stay; give --before 2026-12-25 at most"),
    ],
)
def test_days_that_cannot_go_are_refused(data, tmp_path, before, refusal):
    with pytest.raises(UsageError, match=refusal):
        archive_days(data, date.fromisoformat(before), tmp_path / "archive")
    assert not (tmp_path / "archive").exists()


def test_no_other_folder_is_overwritten(data, tmp_path):
    archive_days(data, date(2026, 12, 22), tmp_path / "archive")
    for target in (tmp_path / "archive", data, tmp_path):
        with pytest.raises(UsageError, match="is not empty"):
            archive_days(data, WEDNESDAY, target)


def test_open_obligations_and_undelivered_reports_hold_a_day_back(tmp_path):
    with Venue(CONFIG) as venue:
        clients = [venue.fix(name) for name in ("T1", "T2")]
        for client, side in zip(clients, ("buy", "sell"), strict=True):
            client.order("ST01", side, 1, 1000)
            drop(venue, client)
        venue.ctl("clock", "2026-12-28T10:00:00")

        def archive(*given_up):
            return archive_days(venue.data, WEDNESDAY, tmp_path / "archive", given_up)

        with pytest.raises(UsageError, match="2 obligations are open"):
            archive()
        for verb in ("confirm", "settle"):
            venue.ctl(verb, "2026-12-21")
        with pytest.raises(UsageError, match="T1 has undelivered reports"):
            archive("T2")
        assert [m[150] for m in log_on(venue, clients[0], reset=True).drain()] == ["2"]
        assert venue.ctl("session", "T2")["waiting"] == 1
        assert archive("T2")["days"] == 2
        assert venue.ctl("session", "T2")["waiting"] == 0
        fills = [
            each for each in search(tmp_path / "archive", match_id=1) if each["session"][0] == "T"
        ]
        assert sorted(column(fills, "session", "delivery")) == [
            ("T1", "delivered"),
            ("T2", "undelivered"),
        ]
        assert log_on(venue, clients[1], reset=True).drain() == []
        settled = jpvenue(
            "report", "settlement", "--data", tmp_path / "archive", "--date=2026-12-21"
        )
        assert "settled" in settled.stdout


def test_a_folder_of_the_first_release_is_archived_and_shrinks(tmp_path):
    fixture = Path(__file__).parents[1] / "formats/v1"
    data = shutil.copytree(fixture / "data", tmp_path / "data")
    with Venue(json.loads((fixture / "config.json").read_text()), data) as venue:
        venue.ctl("clock", "2027-01-05T10:00:00")
        for verb in ("confirm", "settle"):
            venue.ctl(verb, "2026-12-21")
    before, full = reports(data), size(data)
    with JournalReader(data) as reader:
        archive_days(data, date(2027, 1, 4), tmp_path / "archive", reader.sessions())
    assert (reports(tmp_path / "archive", data), size(data) < full) == (before, True)


def test_days_whose_copy_has_gone_are_not_removed(data, tmp_path, monkeypatch):
    before, target = reports(data), tmp_path / "archive"
    with monkeypatch.context() as killed:
        killed.setattr(archive, "await_pruning", lambda folder: None)
        with pytest.raises(VenueError):
            archive_days(data, WEDNESDAY, target)
    shutil.rmtree(target)
    with Venue(CONFIG, data) as venue:
        eventually(lambda: "were not removed" in venue.errors())
    assert reports(data) == before
    archive_days(data, WEDNESDAY, target)
    assert reports(target, data) == before
    shutil.rmtree(target)
    with pytest.raises(UsageError, match="no longer holds"):
        archive_days(data, WEDNESDAY, target)


def test_a_request_that_cannot_be_read_does_not_stop_the_venue(data):
    with Venue(CONFIG, data) as venue:
        (data / pruning.REQUEST).write_bytes(b"torn")
        eventually(lambda: "Run `jpvenue archive` again" in venue.errors())
        assert venue.fix("A").order("7203", "buy", 100, 2300)[150] == "0"


def test_a_refusal_leaves_the_format_as_it_was(tmp_path):
    data = shutil.copytree(ROOT / "tests/formats/v1/data", tmp_path / "data")
    with pytest.raises(UsageError, match="holds no day before"):
        archive_days(data, date(2026, 12, 1), tmp_path / "archive")
    with JournalReader(data) as reader:
        assert reader.version == 1
