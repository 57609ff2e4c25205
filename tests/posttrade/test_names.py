import copy
import csv
from typing import get_args

import pytest

from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade.csv_text import as_csv
from jpvenue.posttrade.history import History
from jpvenue.posttrade.reports import build
from jpvenue.posttrade.request import ReportName, Request
from tests.support.year_end import CONFIG, pick, trade_tokens

NAMES = {"7203": "=cmd()", "ST01": "青空ビル"}


@pytest.fixture
def venue_config():
    config = copy.deepcopy(CONFIG)
    for each in config["instruments"]:
        each["name"] = NAMES.get(each["symbol"])
    # A token with a share's symbol, and a share that has its name on one market only.
    config["instruments"] += [
        {"symbol": "7203", "market": "start", "reference_price": 1000, "name": "+1"},
        {"symbol": "6758", "market": "exchange", "reference_price": 3000, "name": "山彦電機"},
    ]
    return config


def report(venue, name):
    with JournalReader(venue.data) as reader:
        return build(History(reader), Request(name))


def names(venue, name, table):
    return set(pick(report(venue, name).tables[table].records(), "symbol name"))


def test_a_name_ends_each_row_that_has_a_symbol(venue):
    for session, side in (("A-pts", "buy"), ("B-pts", "sell")):
        client = venue.fix(session)
        client.order("7203", side, 100, 2500)
        client.order("6758", side, 100, 3000)
        client.drain()
    trade_tokens(venue)
    venue.ctl("clock", time="15:00")
    for name in set(get_args(ReportName)) - {"pts_export"}:
        for table in report(venue, name).tables.values():
            assert (table.columns[-1] == "name") == ("symbol" in table.columns)
    shares = {("7203", "=cmd()"), ("6758", "山彦電機")}
    tokens = {("ST01", "青空ビル"), ("BD01", None)}
    assert names(venue, "clearing", "nets") == shares
    assert names(venue, "settlement", "deliveries") == tokens
    assert names(venue, "market", "instruments") == shares | tokens
    assert "name" not in report(venue, "pts_export").tables["trades"].columns

    header, *rows = csv.reader("".join(as_csv(report(venue, "clearing"))).splitlines())
    assert (header[-1], {row[-1] for row in rows}) == ("name", {"'=cmd()", "山彦電機", ""})
