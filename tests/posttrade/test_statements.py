"""Closed days, fees, interest and the evidence for an alert, on a real venue."""

import pytest

from jpvenue.testing import UsageError
from tests.support.wire import jpvenue
from tests.support.year_end import CONFIG, DAY, pick, report, trade_tokens


@pytest.fixture
def venue_config():
    return CONFIG | {"fees": CONFIG["fees"] | {"settlement_basis_points": "0.7", "basic_fee": 5000}}


def cross(venue, quantity=1):
    with venue.fix("A-start") as a, venue.fix("B-start") as b:
        a.order("ST01", "buy", quantity, 100_000)
        b.order("ST01", "sell", quantity, 100_000)


def test_nothing_settles_on_a_day_when_banks_are_closed(venue):
    thursday, saturday, monday = "2027-01-14", "2027-01-16", "2027-01-18"
    venue.ctl("clock", time=f"{thursday}T10:00:00")
    cross(venue)
    venue.ctl("clock", time="15:00")
    venue.ctl("day", saturday, open=True)
    kept = report(venue, "settlement")
    assert (kept["settlement_date"], kept["notice"]) == (monday, 1)

    venue.ctl("clock", time=f"{saturday}T10:00:00")
    cross(venue)
    venue.ctl("clock", time=f"{monday}T10:00:00")
    assert report(venue, "settlement", date=saturday)["settlement_date"] == "2027-01-19"
    venue.ctl("confirm", thursday)
    venue.ctl("fail", thursday)
    venue.ctl("day", "2027-01-19", closed=True)
    assert {row["due"] for row in venue.ctl("obligations", thursday)} == {"2027-01-20"}
    venue.ctl("clock", time="2027-01-23T10:00:00")
    for verb in ("settle", "fail"):
        with pytest.raises(UsageError, match="nothing settles on 2027-01-23"):
            venue.ctl(verb, thursday)


def test_the_notice_goes_out_on_a_day_whose_last_session_is_suspended(venue):
    cross(venue)
    venue.ctl("clock", time="13:00")
    venue.ctl("hours", "start", suspend=True)
    assert report(venue, "settlement")["notice"] == 1
    assert {row["status"] for row in venue.ctl("confirm", DAY)} == {"confirmed"}


def test_a_participant_admitted_after_the_close_can_take_delivery_in_added_hours(venue):
    venue.ctl("clock", time="15:10")
    venue.ctl("add-participant", "P4", addresses={"chain": "0x04"})
    venue.ctl("add-session", "D", participant="P4", market="start")
    venue.ctl("hours", "start", ["10:00-11:30", "12:00-15:00", "15:30-16:00"])
    venue.ctl("clock", time="15:30")
    venue.fix("D").order("ST01", "buy", 1, 100_000)
    venue.fix("B-start").order("ST01", "sell", 1, 100_000)
    venue.ctl("clock", time="16:00")
    assert pick(report(venue, "settlement")["deliveries"], "to address") == [("P4", "0x04")]


def test_settlement_and_basic_fees(venue):
    trade_tokens(venue)
    venue.ctl("clock", time="15:00")
    fees = report(venue, "fees")
    # 0.7 basis points of the 1,490,700 yen delivered is 104.3. P1 settles for P3.
    assert pick(fees["bill"], "participant trading_fee settlement_fee basic_fee total") == [
        ("P1", 645, 104, 5000, 5749),
        ("P2", 372, 104, 5000, 5476),
        ("P3", 100, 0, 5000, 5100),
    ]
    for time, rate in (("15:01", 5000), ("2027-01-02T10:00:00", 9000)):
        venue.ctl("clock", time=time)
        venue.config["fees"] = {"settlement_basis_points": 50, "basic_fee": rate}
        venue.reload()
    venue.ctl("add-participant", "P4", liquidity_provider=True)
    assert report(venue, "fees", date=DAY)["bill"] == fees["bill"]
    december = report(venue, "fees", date="2026-12-30")["bill"]
    assert pick(december, "participant basic_fee") == [(p, 5000) for p in ("P1", "P2", "P3")]
    assert pick(report(venue, "liquidity")["weekly"], "participant") == [("P2",)]
    venue.ctl("clock", time="2027-01-04T10:00:00")
    quiet = report(venue, "fees", participant="P3")
    assert (quiet["daily"], pick(quiet["bill"], "participant total")) == ([], [("P3", 9000)])


def test_each_trade_shows_its_interest_and_an_auction_with_no_trade_has_a_row(venue):
    seller, buyer = venue.fix("A-start"), venue.fix("B-start")
    seller.order("BD01", "sell", 10, "99.07")
    for quantity in (3, 7):
        buyer.order("BD01", "buy", quantity, "99.07")
    venue.ctl("clock", time="15:00")
    # 1.85% for 102 days is 516.98 yen a bond. The delivery's 5,169 is cut only once.
    assert pick(venue.ctl("trades"), "quantity accrued_interest") == [(7, 3618), (3, 1550)]
    statement = report(venue, "settlement", participant="P2")
    assert pick(statement["trades"], "amount accrued_interest") == [
        (297_210 + 1550, 1550),
        (693_490 + 3618, 3618),
    ]
    assert pick(statement["deliveries"], "accrued_interest") == [(5169,)]
    market = report(venue, "market")
    assert pick(market["auctions"], "symbol auction close volume") == [
        ("BD01", 1, "99.07", 10),
        ("BD01", 2, None, 0),
        ("ST01", 1, None, 0),
        ("ST01", 2, None, 0),
    ]
    assert pick(market["auction_totals"], "auction volume trades") == [(1, 10, 2), (2, 0, 0)]


def test_a_self_trade_is_one_as_principal_or_for_one_account(venue):
    broker, principal = venue.fix("A-pts"), {47: "P"}
    for buy, sell in (
        ({}, {}),
        ({1: "SATO"}, {1: "SUZUKI"}),
        (principal, {1: "SATO"}),
        (principal, principal),
        ({1: "SATO", 8060: 4}, {1: "SATO"}),
    ):
        broker.order("7203", "buy", 100, 2500, buy)
        broker.order("7203", "sell", 100, 2500, sell)
    found = report(venue, "surveillance")
    assert pick(found["alerts"], "kind participant") == [("self_trade", "P1")]
    assert pick(found["evidence"], "match_id buy_account buy_capacity sell_participant") == [
        (4, None, "principal", "P1"),
        (5, "SATO", "agency", "P1"),
    ]
    assert pick(found["evidence"], "buy_high_speed sell_high_speed")[1] == ("arbitrage", "none")


def test_trades_just_before_a_disclosure_halt_raise_an_alert(venue, tmp_path):
    for quantity, until in ((1, "2026-12-30T10:00:00"), (2, "2027-01-04T10:00:00"), (4, "12:00")):
        cross(venue, quantity)
        venue.ctl("clock", time=until)
    venue.ctl("halt", "BD01", disclosure=True)
    venue.ctl("halt", "ST01")
    assert report(venue, "surveillance")["alerts"] == []
    venue.ctl("halt", "ST01", disclosure=True)
    found = report(venue, "surveillance")
    assert pick(found["alerts"], "kind symbol") == [("before_disclosure", "ST01")]
    assert pick(found["evidence"], "quantity buy_participant") == [(2, "P1"), (4, "P1")]

    venue.ctl("clock", time="2027-01-06T10:00:00")
    for day in (DAY, "2026-12-30", "2027-01-04"):
        venue.ctl("confirm", day)
        venue.ctl("settle", day)
    venue.ctl("correction", "BD01", "P1", "buy", 1, 100)
    venue.ctl("clock", time="2027-01-07T10:00:00")
    for before, complaint in (
        ("2027-01-04", "2026-12-30 is still needed for a surveillance alert of 2027-01-04"),
        ("2027-01-07", "2027-01-06 is still needed for settlement"),
    ):
        refused = jpvenue("archive", "--data", venue.data, "--before", before, tmp_path / "old")
        assert complaint in refused.stderr
