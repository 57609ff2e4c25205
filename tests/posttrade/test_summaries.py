"""A closed day's summary gives what its batches give, and spares their reading."""

import fcntl
import os
import shutil
from contextlib import suppress
from datetime import date

import pytest

from jpvenue.core.events import Traded
from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade import reports, summary_files
from jpvenue.posttrade.archiving import archive_days
from jpvenue.posttrade.history import History
from jpvenue.posttrade.notices import notice
from jpvenue.posttrade.request import Request
from jpvenue.posttrade.totals import BY_THE_CLOSE
from jpvenue.testing import Venue
from tests.formats.contents import contents
from tests.support.patches import patch_venues
from tests.support.settling_days import SettlingDays
from tests.support.wire import ROOT, eventually
from tests.support.year_end import CONFIG, DAY, pick, trade_tokens

ONLY_IDLE_DAYS_ARE_QUICK = """
from jpvenue.posttrade import summary_files
summary_files._QUICK_BYTES = 20_000
"""
NEVER_DONE = """
import fcntl, threading
from jpvenue.posttrade.history import History
def stuck(history, day):
    held = open(history.reader.folder / "held", "w")
    fcntl.flock(held, fcntl.LOCK_EX)
    print("held", file=held, flush=True)
    threading.Event().wait()
History.summarize = stuck
"""


@pytest.fixture
def no_day_is_quick(monkeypatch):
    monkeypatch.setattr(summary_files, "_QUICK_BATCHES", 0)


@pytest.fixture
def data(tmp_path, no_day_is_quick):
    return SettlingDays(2).store(tmp_path / "data", 300)


def summarized(data):
    return sorted(path.name for path in data.glob("summaries/*"))


def bill(data):
    with JournalReader(data) as reader:
        return reports.build(History(reader), Request("fees"))


def notices(data):
    with JournalReader(data) as reader:
        history = History(reader)
        return [notice(history, history.outline(day)) for day in history.days]


def in_full(read, data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(summary_files.SummaryFiles, "read", lambda *_: None)
        patch.setattr(History, "summarize", lambda *_: None)
        return read(data)


@pytest.fixture
def trades_read(monkeypatch):
    """Gives the batches with a closed day's trades that `read` took from the journal."""

    def count(read, data):
        with JournalReader(data) as reader:
            closed = range(1, max(reader.days().items())[1].start)
            with_trades = {
                stamp.batch
                for stamp, steps in reader.steps(closed)
                if any(isinstance(event, Traded) for step in steps for event in step.events)
            }
        taken, pages = set(), JournalReader._pages

        def noting(reader, columns, batches):
            taken.update(batches)
            return pages(reader, columns, batches)

        with monkeypatch.context() as patch:
            patch.setattr(JournalReader, "_pages", noting)
            read(data)
        return taken & with_trades

    return count


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_summaries_made_at_each_roll_give_what_a_full_read_gives(tmp_path, no_day_is_quick, seed):
    data = SettlingDays(seed).store(tmp_path, 900)
    with JournalReader(data) as reader:
        history = History(reader)
        closed = [history.outline(day) for day in history.days][:-1]
        assert summarized(data) == [str(day.date) for day in closed]
        assert any(day.late_busts and day.early_busts for day in closed)
        assert any(history.netted(day)[0].keys() - {BY_THE_CLOSE} for day in closed)
    for read in (notices, contents):
        assert read(data) == in_full(read, data)


@pytest.mark.parametrize("fixture", ["v1", "v1-afternoon", "v2"])
def test_a_released_formats_days_are_summarized_by_the_first_bill(
    tmp_path, no_day_is_quick, fixture
):
    data = shutil.copytree(ROOT / "tests/formats" / fixture / "data", tmp_path / "data")
    assert bill(data) == in_full(bill, data)
    assert summarized(data)
    for read in (notices, contents):
        assert read(data) == in_full(read, data)


@pytest.mark.parametrize("read", [bill, notices])
def test_no_trade_of_a_closed_day_is_read(data, trades_read, read):
    assert trades_read(read, data) == set()
    shutil.rmtree(data / "summaries")
    assert trades_read(read, data)


def from_another_journal(path, monkeypatch):
    other = SettlingDays(2).store(path.parents[2] / "other", 300)  # whose batches have those ids
    shutil.copy(other / "summaries" / path.name, path)


def from_another_version(path, monkeypatch):
    monkeypatch.setattr(summary_files, "VERSION", summary_files.VERSION + 1)


HARMS = {
    "missing": lambda path, _: path.unlink(),
    "empty": lambda path, _: path.write_bytes(b""),
    "cut short": lambda path, _: path.write_bytes(path.read_bytes()[:-9]),
    "altered": lambda path, _: path.write_bytes(path.read_bytes().replace(b'"A"', b'"B"')),
    "another day's": lambda path, _: shutil.copy(min(path.parent.iterdir()), path),
    "another journal's": from_another_journal,
    "another version's": from_another_version,
}


@pytest.mark.parametrize("harm", HARMS)
def test_a_summary_that_does_not_fit_is_passed_over_and_made_again(
    data, trades_read, monkeypatch, harm
):
    expected = notices(data), bill(data)
    HARMS[harm](data / "summaries/2026-12-22", monkeypatch)
    assert trades_read(notices, data)
    assert (notices(data), bill(data)) == expected
    assert trades_read(notices, data) == set()


@pytest.mark.parametrize("obstacle", ["another user", "no room for the folder"])
def test_where_none_can_be_stored_the_days_are_read_in_full(data, monkeypatch, obstacle):
    expected = bill(data)
    shutil.rmtree(data / "summaries")
    if obstacle == "another user":
        monkeypatch.setattr(os, "geteuid", lambda: data.stat().st_uid + 1)
    else:
        (data / "summaries").touch()
    assert (bill(data), summarized(data)) == (expected, [])


def trade_shares(venue, count):
    buyer, seller = venue.fix("A-pts"), venue.fix("B-pts")
    for _ in range(count):
        buyer.order("7203", "buy", 100, 2500)
    seller.order("7203", "sell", 100 * count, 2500)
    for client in (buyer, seller):
        client.drain()


def test_an_archived_day_takes_its_summary_away_and_the_bill_stays(tmp_path, no_day_is_quick):
    data = tmp_path / "data"
    with Venue(
        CONFIG | {"clock": {"mode": "manual", "start": "2026-12-21T10:00:00"}}, data
    ) as venue:
        trade_shares(venue, 2)
        venue.ctl("clock", "2026-12-22T10:00:00")
        venue.ctl("bust", 1)
        venue.ctl("clock", "2026-12-24T10:00:00")
    expected = bill(data)
    archive_days(data, date(2026, 12, 22), tmp_path / "archive", ["A-pts", "B-pts"])
    assert (bill(data), summarized(data)) == (expected, ["2026-12-22", "2026-12-23"])
    assert expected == in_full(bill, data)


def test_a_venue_summarizes_its_busy_days_at_the_roll_and_at_its_start(tmp_path, monkeypatch):
    patch_venues(monkeypatch, tmp_path, ONLY_IDLE_DAYS_ARE_QUICK)

    def is_summarized():
        with JournalReader(venue.data) as reader:
            return summary_files.SummaryFiles(reader, reader.days()).read(date.fromisoformat(DAY))

    with Venue(CONFIG) as venue:
        trade_tokens(venue)
        trade_shares(venue, 50)
        venue.ctl("clock", "2026-12-30T10:00:00")
        venue.reset()
        eventually(is_summarized)
        assert summarized(venue.data) == [DAY]  # and not the quiet day after it

        venue.kill()
        shutil.rmtree(venue.data / "summaries")
        venue.start()
        eventually(is_summarized)
        venue.ctl("bust", 52)
        assert pick(venue.ctl("confirm", DAY), "quantity status") == [
            (10, "confirmed"),
            (3, "confirmed"),
            (None, "confirmed"),
        ]
        assert venue.errors() == ""


@pytest.mark.parametrize("end", [Venue.stop, Venue.kill])
def test_the_summarizer_ends_with_its_venue(tmp_path, monkeypatch, end):
    patch_venues(monkeypatch, tmp_path, ONLY_IDLE_DAYS_ARE_QUICK + NEVER_DONE)

    def is_free(file):
        with suppress(BlockingIOError):
            return fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB) is None

    with Venue(CONFIG) as venue:
        trade_shares(venue, 50)
        venue.reset()
        held = venue.data / "held"
        eventually(lambda: held.exists() and held.read_text())
        with held.open() as file:
            assert not is_free(file)
            end(venue)
            eventually(lambda: is_free(file))
