"""Writes the data folder of the present format version. Run it once, when that version is new.

python -m tests.formats.write_fixture
"""

import json
import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from jpvenue.journal.records import FORMAT_VERSION
from jpvenue.testing import Venue, ouch
from tests.formats.contents import contents
from tests.support.wire import drop

BALANCES = (
    "date,participant,symbol,kind,buy_balance,sell_balance\n2026-12-21,P1,7203,negotiable,3,4"
)


def first_day(venue):
    """Between them, the two days hold every kind of command and event."""
    one, two, binary = venue.fix("BROKER1"), venue.fix("BROKER2"), venue.ouch("OUCH1")
    order = one.order("7203", "sell", 300, 2250, {11: "a", 58: b"\x93\x8c"})
    two.order("7203", "buy", 100, 2250, {544: 2, 8214: 2})
    one.cancel(one.replace(order, price=2260))
    one.cancel(order)
    one.status("a")
    one.order("7203", "buy", 100, 9999)
    binary.order("7203", "sell", 200, 2300)
    binary.send(ouch.Replace(1, 2, 200, 23010))
    binary.order("7203", "buy", 100, 2301)
    for session, side in (("START1", "buy"), ("START2", "sell")):
        tokens = venue.fix(session)
        for symbol, price in (("ST01", 100_100), ("ST01", 100_100), ("BD01", "99.07")):
            tokens.order(symbol, side, 2, price)
    for verb, arguments in (
        ("margin-ban", {"symbol": "7203", "ban": "sells"}),
        ("short-sale", {"symbol": "4755", "next_day": True}),
        ("base-price", {"symbol": "4755", "price": 910, "next_day": True}),
        ("limits", {"symbol": "130A", "up": 200}),
        ("ex-rights", {"symbol": "130A", "cause": "spin_off", "next_day": True}),
        ("halt", {"symbol": "BD01", "disclosure": True}),
        ("confirm-disclosure", {"symbol": "BD01"}),
        ("resume", {"symbol": "BD01"}),
        ("restrict", {"symbol": "ST01", "restriction": "market_orders"}),
        ("flag", {"symbol": "ST01", "flag": "attention"}),
        ("delist", {"symbol": "BD01", "last_day": "2027-03-01"}),
        ("lottery-halt", {"symbol": "BD01", "announcement_date": "2027-01-20"}),
        ("distribution", {"symbol": "ST01", "record_date": "2026-12-25", "amount": 500}),
        (
            "correction",
            {"symbol": "ST01", "participant": "P1", "side": "buy", "quantity": 1, "price": 100_000},
        ),
        ("day", {"date": "2026-12-26", "open": True}),
        ("hours", {"market": "pts", "sessions": ["09:00-12:00"], "date": "2026-12-23"}),
        ("cancel", {"session": "OUCH1"}),
        ("disable", {"session": "PLAIN1"}),
        ("import-margin", {"file": BALANCES}),
        ("clock", {"time": "16:00"}),
        ("confirm", {"obligation": "2026-12-21"}),
    ):
        venue.ctl(verb, **arguments)


def second_day(venue):
    """It leaves open orders, a special quote, and a fill that BROKER1 has not been sent."""
    venue.ctl("clock", time="2026-12-22T10:00:00")
    venue.ctl("bust", match_id=5)
    venue.fix("EXCH1").order("130A", "buy", 100, None)
    venue.fix("START1").order("ST01", "buy", 1, 100_000, {47: "P"})
    away = venue.fix("BROKER1")
    away.order("7203", "buy", 300, 2400, {11: "owed"})
    drop(venue, away)
    venue.fix("BROKER2").order("7203", "sell", 100, 2400)


def main():
    target = Path(__file__).parent / f"v{FORMAT_VERSION}"
    target.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        venue = Venue({"calendar": {"closures": ["2027-02-01"]}}, Path(scratch) / "data")
        venue.config["instruments"] = [
            i for i in venue.config["instruments"] if "liquidity" not in i
        ]
        for session in venue.config["sessions"]:
            session.update({"self_trade": "decrement"} if session["id"] == "OUCH1" else {})
        with venue:
            first_day(venue)
            second_day(venue)
            venue.kill()  # so that opening it needs both the snapshot and replay
        with closing(sqlite3.connect(venue.data / "journal.sqlite")) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        (target / "data").mkdir()
        for name in ("journal.sqlite", "receipt"):
            shutil.copy(venue.data / name, target / "data")
        (target / "config.json").write_text(json.dumps(venue.config, indent=1) + "\n")
        (target / "contents.json").write_text(json.dumps(contents(venue.data), indent=1) + "\n")


if __name__ == "__main__":
    main()
