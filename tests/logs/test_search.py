"""Searches of one stored day, which has enough traffic for many rows of the index."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from jpvenue.journal.reader import JournalReader
from jpvenue.logs.filters import is_fix_message
from jpvenue.testing import Venue
from tests.support.logs import column, search
from tests.support.wire import PTS, ROOT


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    with Venue(PTS, tmp_path_factory.mktemp("day")) as venue:
        a, b, binary = venue.fix("A"), venue.fix("B"), venue.ouch("OUCH")
        a.order("7203", "buy", 300, 2400, {11: "1001"})
        b.order("7203", "sell", 100, 2600, {11: "1001"})
        venue.fix("PLAIN").order("7203", "sell", 100, 9999, {11: "1001"})
        b.order("7203", "sell", 100, 2400, {11: "seller"})
        binary.order("7203", "sell", 100, 2400)
        for number in range(1100):
            a.order("7203", "buy", 100, 2300, {11: f"n{number}"})
            if number == 150:
                rare = b.order("130A", "buy", 100, 1000, {11: "rare"})
            elif number == 350:
                b.replace(rare, price=9999)
            elif number == 550:
                venue.ctl("bust", 1, reason="it was rejected")
            elif number == 1020:
                a.send("2", {7: 4, 16: 4})
    return venue.data


def test_each_order_with_a_clordid_has_a_timeline_of_its_own_with_its_drop_copy(day):
    found = [e for e in search(day, clordid="1001") if e["session"] != "FILLS"]
    assert [(e["timeline"]["order_id"], e["session"], e["type"]) for e in found] == [
        (1, "A", "D"),
        *[(1, "A", "8"), (1, "DROP", "8")] * 4,  # accepted, two fills and a bust
        (1, "A", "8"),  # the resend
        (2, "B", "D"),
        (2, "B", "8"),
        (None, "PLAIN", "D"),
        (None, "PLAIN", "8"),
        (None, "DROP", "8"),
    ]
    assert search(day, order_id=2) == [each for each in found if each["session"] == "B"]


def test_a_match_id_finds_both_sides_and_the_bust(day):
    told = ["A", "DROP", "FILLS", "B"]
    assert [each["session"] for each in search(day, match_id=1)] == [*told, None, *told, "A"]
    assert column(search(day, match_id=2, session="OUCH"), "name") == [("Executed",)]
    assert search(day, match_id=3) == []


def test_an_exec_id_finds_its_report_the_bust_of_it_and_its_resend(day):
    fill = search(day, match_id=1)[0]
    [exec_id] = [field["value"] for field in fill["fields"] if field["tag"] == "17"]
    found = search(day, exec_id=exec_id, session="A")
    assert [each["summary"].split()[1] for each in found] == [
        "PARTIAL_FILL",
        "BUST",
        "PARTIAL_FILL",
    ]


def test_a_users_words_do_not_make_a_refusal(day):
    assert column(search(day, rejects=True), "session", "type") == [("PLAIN", "8"), ("B", "9")]


def test_a_symbol_finds_the_messages_that_name_only_its_order(day):
    assert "".join(each["type"] for each in search(day, symbol="130A")) == "D8G9"
    names = [each["name"] for each in search(day, symbol="7203", session="OUCH")]
    assert names == ["Enter", "Accepted", "Executed"]


QUERIES = [
    {"rejects": True},
    {"symbol": "130A"},
    {"session": "B"},
    {"session": "B", "type": ("G",)},
    {"type": ("2", "operator")},
    {"type": ("Executed",)},
    {"exec_id": "1100"},
    {"match_id": 1},
    {"order_id": 1},
    {"clordid": "rare"},
]


@pytest.mark.parametrize("query", QUERIES, ids=str)
def test_the_index_loses_nothing_and_spares_most_batches(day, tmp_path, monkeypatch, query):
    bare = shutil.copytree(day, tmp_path / "bare")
    with closing(sqlite3.connect(bare / "journal.sqlite")) as database, database:
        database.execute("UPDATE mentions SET names = NULL")
    expected, read, traffic = search(bare, **query), [], JournalReader.traffic
    monkeypatch.setattr(
        JournalReader, "traffic", lambda r, run: read.extend(run) or traffic(r, run)
    )
    assert search(day, **query) == expected != []
    if "match_id" not in query:  # its ExecIDs share a topic with most of this short day's
        assert len(read) < 550


def test_pages_join_up(day):
    everything, paged, before = search(day, session="B"), [], None
    while page := search(day, session="B", last=4, before=before):
        paged, before = page + paged, page[0]["id"]
    assert paged == everything


def test_last_counts_what_is_shown(day):
    assert search(day, last=1)[0]["direction"] == "session"
    assert column(search(day, is_fix_message, last=3), "protocol") == [("fix",)] * 3


def test_a_folder_of_the_first_release_is_searched_without_topics(tmp_path):
    folder = shutil.copytree(ROOT / "tests" / "formats" / "v1" / "data", tmp_path / "data")
    everything = search(folder)
    assert search(folder, type=("D",)) == [each for each in everything if each["type"] == "D"] != []
    ouch = [each for each in everything if (each["protocol"], each["direction"]) == ("ouch", "out")]
    assert {each["delivered"] for each in ouch} == {None}
