import errno
import subprocess
import sys
import threading
from contextlib import closing
from datetime import date

import pytest

from jpvenue.errors import VenueError
from jpvenue.journal import checkpoints
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Batch, Traffic
from jpvenue.journal.store import LocalJournal

LOG_BYTES = 1 << 20


@pytest.fixture
def journal(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "LOG_BYTES", LOG_BYTES)
    with closing(LocalJournal(tmp_path, "process")) as journal:
        yield journal


def message(number):
    return Traffic("feed:pts", "out", b"%8d" % number * 1000)


def store(journal, numbers, lets_the_thread_finish=True):
    for number in numbers:
        batch = Batch(number, date(2026, 12, 21), traffic=[message(number)])
        journal.append(batch, None, lambda: None)
        for thread in threading.enumerate() if lets_the_thread_finish else ():
            if thread.name == "checkpoint":
                thread.join()


def size(journal, ending=""):
    return (journal.folder / f"journal.sqlite{ending}").stat().st_size


def assert_whole(journal, count):
    with JournalReader(journal.folder) as reader:
        assert reader.query("PRAGMA integrity_check") == [("ok",)]
        stored = [traffic for _, traffic in reader.traffic(reader.held())]
    assert stored == [[message(number)] for number in range(1, count + 1)]


def test_the_log_begins_again_however_much_is_stored(journal):
    store(journal, range(1, 1001))
    assert size(journal, "-wal") < 3 * LOG_BYTES < size(journal)
    assert_whole(journal, 1000)


def test_commits_that_race_the_thread_are_all_kept(journal):
    store(journal, range(1, 2001), lets_the_thread_finish=False)
    assert_whole(journal, 2000)


def test_commits_go_on_while_the_thread_waits_for_the_disk(journal, monkeypatch):
    syncing, synced = threading.Event(), threading.Event()
    monkeypatch.setattr(checkpoints.os, "fsync", lambda _: (syncing.set(), synced.wait(30)))
    store(journal, range(1, 101), lets_the_thread_finish=False)
    assert syncing.wait(30)
    copied = size(journal)
    store(journal, range(101, 601), lets_the_thread_finish=False)
    assert size(journal) == copied  # so no commit did the thread's work
    synced.set()
    assert_whole(journal, 600)


def test_a_long_reader_only_puts_the_checkpoint_off(journal):
    store(journal, [1])
    with JournalReader(journal.folder) as reader:
        reader.query("BEGIN")
        assert reader.last_id() == 1
        store(journal, range(2, 301))
        assert reader.last_id() == 1
    grown = size(journal, "-wal")
    store(journal, range(301, 1001))
    assert size(journal, "-wal") < grown + LOG_BYTES // 2
    assert_whole(journal, 1000)


def test_a_checkpoint_leaves_the_writers_locks_in_place(journal):
    """Without them, another process would take itself for the last, and delete the log."""
    store(journal, range(1, 301))
    look = "import sqlite3; (db := sqlite3.connect('journal.sqlite')).execute('SELECT * FROM days')"
    subprocess.run([sys.executable, "-c", f"{look}; db.close()"], cwd=journal.folder, check=True)
    assert size(journal, "-wal") > 0


def test_a_failed_sync_stops_the_journal_and_keeps_the_log(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(checkpoints, "LOG_BYTES", LOG_BYTES)
    monkeypatch.setattr(checkpoints.os, "fsync", fail)
    with closing(LocalJournal(tmp_path, "process")) as journal:
        with pytest.raises(VenueError, match="cannot be synced"):
            store(journal, range(1, 301))
        last = journal.reader.last_id()
    assert size(journal, "-wal") > 0
    assert_whole(journal, last)


def test_with_no_thread_to_spare_it_goes_on_and_tries_again(journal, monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    with monkeypatch.context() as short_of_threads:
        short_of_threads.setattr(threading.Thread, "start", refuse)
        store(journal, range(1, 201))
    store(journal, range(201, 401))
    assert size(journal) > LOG_BYTES
    assert_whole(journal, 400)
