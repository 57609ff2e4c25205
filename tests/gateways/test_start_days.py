"""START over real FIX, across days and restarts."""

import json
import threading
from contextlib import suppress

from jpvenue.testing import FixClient, Venue, VenueError
from tests.support.wire import jpvenue, log_on, tags


def move_clock(venue, time):
    with suppress(VenueError):
        venue.ctl("clock", time=time)


def test_several_days_with_a_kill_during_an_auctions_reports():
    with Venue({"clock": {"mode": "manual", "start": "2026-12-29T10:00:00"}}) as venue:
        buyer, seller = venue.fix("START1"), venue.fix("START2")
        for client, side in ((buyer, 1), (seller, 2)):
            order = {55: "ST01", 54: side, 38: 1, 40: 2, 44: 101_000}
            client.send_bytes(b"".join(client.encode("D", {11: n, **order}) for n in range(2500)))
            assert len(client.drain()) == 2500
        mover = threading.Thread(target=move_clock, args=(venue, "11:30"))
        mover.start()
        first = buyer.receive()
        venue.kill()
        mover.join()
        venue.start()
        bought, sold = [first, *log_on(venue, buyer).drain()], log_on(venue, seller).drain()
        for fills, other in ((bought, "P2"), (sold, "P1")):
            expected = [(str(n), "2", "101000", "1", other, None) for n in range(2500)]
            assert [tags(fill, 11, 150, 31, 382, 375, 851) for fill in fills] == expected
        assert [fill[880] for fill in bought] == [fill[880] for fill in sold]
        assert tags(buyer.session_status, 336, 340) == ("start", "3")

        buyer.next_in = int(bought[-1][34])
        buyer.send("2", {7: buyer.next_in, 16: 0})
        assert buyer.drain()[0].pairs[9:-1] == [
            p for p in bought[-1].pairs[7:-1] if p[0] not in (43, 122)
        ]

        venue.ctl("distribution", symbol="ST01", record_date="2027-01-05", amount=1000)
        venue.ctl("clock", time="2026-12-30T10:00:00")
        with log_on(venue, FixClient("START1")) as client:
            for price in (101_200, 101_300):
                client.order("ST01", "sell", 1, price)
            for side in ("buy", "sell"):
                client.order("BD01", side, 1, "99.07")
            venue.ctl("clock", time="15:00")
            assert {tags(m, 6, 31, 44) for m in client.drain() if 31 in m} == {("99.07",) * 3}
        venue.kill()
        venue.start()
        venue.ctl("clock", time="2027-01-04T10:00:00")
        assert venue.ctl("instrument", symbol="ST01")["reference_price"] == "100200"
        assert venue.ctl("instrument", symbol="BD01")["reference_price"] == "99.07"


def test_the_token_verbs_from_the_shell():
    with Venue() as venue:

        def ctl(words):
            result = jpvenue("ctl", "--data", venue.data, *words.split(), "--json")
            assert result.stderr == ""
            return json.loads(result.stdout)

        listed = ctl("add-instrument ST03 --market start --nav 30002.5 --platform ibet")
        assert listed["reference_price"] == "30000"
        assert ctl("restrict ST03 market-orders --now")["restrictions"] == ["market_orders"]
        assert ctl("flag ST03 attention")["flags"] == ["attention"]
        assert ctl("halt ST03 --disclosure")["phase"] == "Halted"
        assert ctl("confirm-disclosure ST03")["halt_until"] == "2026-12-21T10:15:00"
        assert ctl("lottery-halt BD01 2026-12-28")["halted_days"] == ["2026-12-24/2026-12-28"]
        assert ctl("record-date-halt ST01 2026/12/25 --days 2")["halted_days"] == [
            "2026-12-24/2026-12-25"
        ]
        assert ctl("correction ST01 P1 buy 2 100000") == {"match_id": 1}
        assert ctl("hours start 10:00-11:00 13:00-14:00")["sessions"] == [
            "10:00-11:00",
            "13:00-14:00",
        ]
        ctl("delist ST03 2026-12-22")
        venue.stop()
        venue.start()
        assert ctl("instrument ST03")["flags"] == ["attention", "termination"]
