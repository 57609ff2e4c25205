"""Writes `v1-afternoon`: four days of the first release, ended by SIGKILL at 14:30 on the last.

The days meet rules that later releases correct. It ran once, with that release installed:

python -m tests.formats.write_afternoon
"""

import json
import shutil
import tempfile
from pathlib import Path

from jpvenue.testing import Venue
from tests.formats.contents import contents, views

SHORT, AT_CLOSE = {54: 5}, {59: 7}
MARGIN_CLOSE, MARGIN_OPEN = {544: 3, 8214: 2}, {544: 2, 8214: 1}
TOKENS = ("DISCLOSE", "CARRY", "RECORD", "EXRIGHTS", "FAILED", "CUSTOMERS")
CONFIG = {
    "clock": {"mode": "manual", "start": "2026-12-21T10:00:00"},
    "participants": [{"id": "P1", "margin": True}, {"id": "P2", "margin": True}],
    "sessions": [
        {"id": f"{market}{n}".upper(), "participant": f"P{n}", "market": market}
        for market in ("pts", "exchange", "start")
        for n in (1, 2)
    ],
    "instruments": [
        *(
            {"symbol": symbol, "market": "exchange", "reference_price": price, **more}
            for symbol, price, more in (
                ("SHRT", 1000, {}),
                ("RULE", 1000, {}),
                ("NEW1", 1000, {"new_listing": True}),
                ("NEW2", 1000, {"new_listing": True}),
                ("FAST", 100, {}),
                ("LATE", 500, {}),
                ("STOP", 120, {}),
                ("BOTH", 1000, {}),
                ("GONE", 1000, {"due_for_delisting": True}),
            )
        ),
        {"symbol": "SWEP", "reference_price": 1000},
        {"symbol": "BOTH", "reference_price": 1000},
        {"symbol": "GONE", "reference_price": 1000, "due_for_delisting": True},
        *({"symbol": each, "market": "start", "reference_price": 10_000} for each in TOKENS),
        {
            "symbol": "MATURED",
            "market": "start",
            "kind": "bond",
            "reference_price": 100,
            "issue_date": "2023-12-01",
            "maturity": "2026-12-01",
        },
    ],
}


def cross(venue, symbol):
    for session, side in (("START1", "buy"), ("START2", "sell")):
        with venue.fix(session) as client:
            client.order(symbol, side, 2, 10_000)


def earlier_days(venue):
    """A settlement that fails, and two days at the upper limit with no volume."""
    cross(venue, "FAILED")
    for day in (22, 23):
        venue.ctl("clock", time=f"2026-12-{day}T10:00:00")
        limit = venue.ctl("instrument", symbol="STOP")["upper_limit"]
        with venue.fix("EXCHANGE1") as buyer:
            buyer.order("STOP", "buy", 100, limit)
    for verb in ("confirm", "fail"):
        venue.ctl(verb, obligation="2026-12-21")
    venue.ctl("record-date-halt", symbol="RECORD", record_date="2026-12-24")


def morning(venue):
    venue.ctl("clock", time="2026-12-24T08:00:00")
    venue.ctl("margin-ban", symbol="BOTH", market="exchange", ban="buys")
    venue.ctl("limits", symbol="BOTH", market="exchange", up=1200)
    venue.ctl("clock", time="10:00")
    one, two = venue.fix("EXCHANGE1"), venue.fix("EXCHANGE2")
    for price in (901, 900, None):
        one.order("SHRT", "sell", 100, price, SHORT)
    one.order("NEW1", "buy", 100, 2000)
    one.order("NEW1", "buy", 100, None)
    two.order("NEW1", "sell", 100, 1020)
    one.order("NEW2", "buy", 900, 1300)
    two.order("NEW2", "sell", 100, 1000)
    one.order("GONE", "buy", 100, 1000, MARGIN_CLOSE)
    buyer, seller = venue.fix("PTS1"), venue.fix("PTS2")
    for price in (900, 850, 750):
        buyer.order("SWEP", "buy", 100, price)
    seller.order("SWEP", "sell", 300, 750, SHORT)
    buyer.order("BOTH", "buy", 100, 1000, MARGIN_OPEN)
    buyer.order("BOTH", "buy", 100, 2000)
    buyer.order("GONE", "buy", 100, 1000, MARGIN_CLOSE)
    with venue.fix("START1") as tokens:
        tokens.order("CARRY", "buy", 1, 9990)
    one.close()
    two.close()
    venue.ctl("clock", time="10:30")
    venue.ctl("hours", market="start", sessions=["12:00-15:00"])
    venue.ctl("hours", market="start", reset=True)
    cross(venue, "CARRY")
    with venue.fix("START1") as tokens:
        for side, customer in (("buy", "one"), ("sell", "another")):
            tokens.order("CUSTOMERS", side, 1, 10_000, {1: customer})
    venue.ctl("correction", symbol="RECORD", participant="P1", side="buy", quantity=1, price=10_000)


def afternoon(venue):
    venue.ctl("clock", time="13:00")
    venue.ctl("day", date="2026-12-26", open=True)
    venue.ctl("distribution", symbol="EXRIGHTS", record_date="2026-12-26", amount=500)
    venue.ctl("hours", market="start", suspend=True)
    venue.ctl("hours", market="start", reset=True)
    venue.ctl("halt", symbol="DISCLOSE", disclosure=True)
    venue.ctl("halt", market="start", all=True, all_day=True)
    for symbol in ("MATURED", "CARRY", "EXRIGHTS"):
        venue.ctl("resume", symbol=symbol)
    with venue.fix("START1") as tokens:
        tokens.order("MATURED", "buy", 1, 100)
    cross(venue, "CARRY")
    one, two = venue.fix("EXCHANGE1"), venue.fix("EXCHANGE2")
    one.order("LATE", "buy", 300, 500)
    venue.ctl("short-sale", symbol="RULE")
    one.order("RULE", "sell", 100, 1001, SHORT | AT_CLOSE)
    for symbol, price in (("RULE", 1020), ("FAST", 100)):
        one.order(symbol, "buy", 100, price)
        two.order(symbol, "sell", 100, price)
    venue.ctl("clock", time="14:29:50")
    for price in (105, 110, 115, 120):
        two.order("FAST", "sell", 100, price)
    one.order("FAST", "buy", 300, None)
    venue.ctl("clock", time="14:29:55")
    two.order("FAST", "sell", 100, 110)
    venue.ctl("clock", time="14:30")
    one.order("FAST", "buy", 100, None)


def main():
    target = Path(__file__).parent / "v1-afternoon"
    (target / "data").mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch, Venue(CONFIG, Path(scratch) / "data") as venue:
        for part in (earlier_days, morning, afternoon):
            part(venue)
        seen = views(venue)
        venue.kill()
        for name in ("journal.sqlite", "journal.sqlite-wal", "receipt"):
            shutil.copy(venue.data / name, target / "data")
        told = {"config": venue.config, "views": seen, "contents": contents(venue.data)}
    for name, value in told.items():
        (target / f"{name}.json").write_text(json.dumps(value, indent=1) + "\n")


if __name__ == "__main__":
    main()
