"""Reading a stored day: the progress shown, and a journal that is not whole."""

import io
import itertools
import shutil
import sqlite3
from contextlib import closing, redirect_stderr, redirect_stdout
from types import SimpleNamespace

import pytest

from jpvenue.cli import output
from jpvenue.core.units import time_text
from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade.history import History
from tests.support.floor import at
from tests.support.wire import ROOT, jpvenue


@pytest.fixture
def data(tmp_path):
    return shutil.copytree(ROOT / "tests/formats/v1/data", tmp_path / "data")


@pytest.fixture
def slow_work(monkeypatch):
    """To the progress bar, each step takes five seconds."""
    clock = SimpleNamespace(monotonic=itertools.count(step=5).__next__)
    monkeypatch.setattr(output, "time", clock)


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_rows_reach_their_file_while_a_terminal_shows_the_bar(slow_work, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    with (
        redirect_stdout(io.StringIO()) as file,
        redirect_stderr(Terminal()) as terminal,
        output.progress("Writing") as bar,
    ):
        for done in range(5):
            bar(done, 5)
            print(done)
    assert file.getvalue() == "0\n1\n2\n3\n4\n"
    assert "80%" in terminal.getvalue()


def test_a_slow_read_shows_its_progress_through_to_the_end(data, slow_work, capsys):
    with JournalReader(data) as reader, output.progress("Reading") as bar:
        history = History(reader, bar)
        assert list(history.trades(history.outline(min(history.days))))
    shown = capsys.readouterr()
    percents = [int(line.split()[-1][:-1]) for line in shown.err.splitlines()]
    assert (shown.out, percents) == ("", sorted(percents))
    assert percents[0] < 50
    assert shown.err.endswith(f"Reading [{'#' * 20}] 100%\n")


@pytest.mark.parametrize(
    ("harm", "complaint"),
    [
        ("DELETE FROM batches", "batch {} is missing"),
        ("UPDATE batches SET steps = x'0000000090'", "in batch {}, a stored value fails its"),
    ],
)
def test_a_damaged_day_gives_no_report(data, harm, complaint):
    with JournalReader(data) as reader:
        day, batches = min(reader.days().items())
        batch = max(set(batches) - set(reader.concerning(day)))
    with closing(sqlite3.connect(data / "journal.sqlite", isolation_level=None)) as database:
        database.execute(f"{harm} WHERE id = ?", (batch,))
    result = jpvenue("report", "clearing", "--data", data, "--date", day)
    assert (result.returncode, result.stdout) == (1, "")
    assert complaint.format(batch) in result.stderr


@pytest.mark.parametrize(
    ("nanoseconds", "text"),
    [
        (999, "2026-12-31T23:59:59"),
        (1000, "2026-12-31T23:59:59.000"),
        (7_999_999, "2026-12-31T23:59:59.007"),
        (999_999_999, "2026-12-31T23:59:59.999"),
        (1_000_000_000, "2027-01-01T00:00:00"),
    ],
)
def test_times_are_cut_to_the_millisecond(nanoseconds, text):
    assert time_text(at("2026-12-31T23:59:59") + nanoseconds) == text
