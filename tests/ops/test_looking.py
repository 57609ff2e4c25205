"""Verbs that look, as a large venue needs them."""

import json
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from jpvenue.testing import Venue
from tests.support.wire import PTS


@pytest.fixture
def venue_config():
    names = {"7203": "トヨタ見本ＡＩ", "130A": "=1+1"}
    named = [each | {"name": names.get(each["symbol"])} for each in PTS["instruments"]]
    return PTS | {"instruments": named}


def fetch(venue, path, **headers):
    headers["Authorization"] = f"Bearer {(venue.data / 'token').read_text().strip()}"
    request = Request(f"http://{venue.host}:{venue.ports['http']}{path}", headers=headers)
    with build_opener(ProxyHandler({})).open(request) as response:
        return [json.loads(line) for line in response]


def test_instruments_are_found_paged_and_named(venue):
    def symbols(**filters):
        return [row["symbol"] for row in venue.ctl("instruments", **filters)]

    for text in ("７２０３", "とよた", "ﾄﾖﾀ", "見本 ai", "ai 7203"):
        assert symbols(find=text) == ["7203"]
    assert symbols(offset=1, limit=1) == ["130A"]
    assert venue.ctl("halt", "130A")["name"] == "=1+1"
    assert symbols(halted=True) == ["130A"]
    assert [row["name"] for row in venue.ctl("instruments")] == ["トヨタ見本ＡＩ", "=1+1", None]


def test_one_symbols_orders_and_trades(venue):
    a, b = venue.fix("A"), venue.fix("B")
    for client, symbol, price in (
        (b, "7203", 2400),
        (a, "130A", 999),
        (a, "7203", 2300),
        (a, "7203", 2301),
    ):
        client.order(symbol, "buy", 300, price)
    assert [row["order_id"] for row in venue.ctl("orders", symbol="7203")] == [3, 4, 1]
    assert [row["order_id"] for row in venue.ctl("orders", offset=1, limit=2)] == [3, 4]

    def tape():
        return [(row["match_id"], row["name"]) for row in venue.ctl("trades", symbol="130A")]

    for symbol, price in (("130A", 999), ("7203", 2400), ("130A", 999)):
        b.order(symbol, "sell", 100, price)
        assert tape()[-1] == (1, "=1+1")
    venue.ctl("bust", 1)
    assert tape() == [(3, "=1+1")]
    venue.reset()
    assert tape() == []


def test_the_consoles_poll_only_looks_and_a_report_tells_its_progress(venue):
    asks = [("ask", each) for each in ("book?symbol=7203", "halt?symbol=7203", "book?symbol=9")]
    [[book, halt, unknown]] = fetch(venue, f"/looks?{urlencode(asks)}")
    assert book["answer"]["bids"] == []
    assert "not a verb that only looks" in halt["error"]
    assert "9 is not listed" in unknown["error"]
    assert venue.ctl("instrument", "7203")["phase"] == "Open"

    lines = {"Accept": "application/x-ndjson"}
    progress, *_, last = fetch(venue, "/api/report?name=trades", **lines)
    assert 0 < progress["done"] <= progress["total"]
    assert last == {"answer": venue.ctl("report", name="trades")}
    [refusal] = fetch(venue, "/api/report?name=trades&date=2026-01-05", **lines)
    assert "no data for 2026-01-05" in refusal["error"]


def test_a_share_and_a_token_with_one_symbol_do_not_share_a_name():
    listed = [("A", "pts", None), ("A", "start", "Token"), ("B", "start", None)]
    listed += [("B", "pts", None), ("B", "exchange", "Share")]
    instruments = [
        {"symbol": symbol, "market": market, "name": name, "reference_price": 1000}
        for symbol, market, name in listed
    ]
    with Venue(PTS | {"instruments": instruments}) as venue:
        names = {(row["symbol"], row["market"]): row["name"] for row in venue.ctl("instruments")}
    assert [names[each[:2]] for each in listed] == [None, "Token", None, "Share", "Share"]
