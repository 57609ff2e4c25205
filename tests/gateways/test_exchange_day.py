"""The exchange market over real FIX."""

from jpvenue.testing import Venue
from tests.support.wire import log_on, tags


def test_a_kill_under_a_special_quote_changes_nothing_and_the_day_closes():
    with Venue() as venue:
        buyer, seller = venue.fix("EXCH1"), venue.fix("EXCH2")
        buyer.order("130A", "buy", 100, 500)
        seller.order("130A", "sell", 100, 500)
        seller.order("130A", "sell", 100, 535)
        buyer.order("130A", "buy", 100, None)
        venue.ctl("clock", time="10:04")
        before = venue.ctl("instrument", symbol="130A")
        assert before["quote"] == {
            "kind": "special",
            "side": "bid",
            "price": "520",
            "renews_at": "2026-12-21T10:06:00",
        }
        venue.kill()
        venue.start()
        assert venue.ctl("instrument", symbol="130A") == before
        venue.ctl("clock", time="13:00")
        assert tags(log_on(venue, buyer).drain()[-1], 31, 60) == ("535", "20261221-01:09:00.000")

        assert buyer.order("130A", "buy", 200, 500, {40: "I"})[40] == "I"
        log_on(venue, seller).order("130A", "sell", 200, 550, {40: "B"})
        venue.ctl("clock", time="15:25")
        assert (buyer.drain(), buyer.session_status[340]) == ([], "5")
        venue.ctl("clock", time="15:30")
        assert [tags(m, 150, 31, 32) for m in buyer.drain()] == [("2", "550", "200")]
