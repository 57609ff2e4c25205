import time

import pytest

from jpvenue.errors import UsageError
from jpvenue.runtime.clock import Clock
from jpvenue.testing import Venue
from tests.support.wire import PTS, noted, tags


def test_each_mode_follows_its_source(monkeypatch):
    source = {"wall": 5000, "steady": 10}
    monkeypatch.setattr(time, "time_ns", lambda: source["wall"])
    monkeypatch.setattr(time, "monotonic_ns", lambda: source["steady"])
    clocks = [Clock(mode, 1000) for mode in ("real", "running", "manual")]
    source["steady"] += 7
    assert [clock.now() for clock in clocks] == [5000, 1007, 1000]
    source["wall"] = 4000
    assert [clock.now() for clock in clocks] == [5000, 1007, 1000]
    assert clocks[0].lead() == 1000


@pytest.mark.parametrize(("mode", "target"), [("real", 2**62), ("manual", 999)])
def test_refused_jumps(mode, target):
    with pytest.raises(UsageError):
        Clock(mode, 1000).jump(target)


def test_a_running_clock_closes_the_market_by_itself_and_never_goes_back(monkeypatch):
    monkeypatch.setenv("TZ", "America/Los_Angeles")
    with Venue(PTS | {"clock": {"mode": "running", "start": "2026-12-21T15:00:00"}}) as venue:
        client = venue.fix("A")
        client.order("7203", "buy", 100, 2400)
        venue.ctl("clock", time="15:59:59.8")
        assert tags(client.receive(), 150, 60) == ("C", "20261221-07:00:00.000")
        before = venue.ctl("clock")["time"]
        venue.kill()
        venue.start()
        assert venue.ctl("clock")["time"] >= before


def test_a_wall_clock_that_is_behind_the_journal_is_waited_for_and_logged():
    with Venue({"clock": {"mode": "manual", "start": "2150-01-05T10:00:00"}}) as venue:
        venue.stop()
        venue.config["clock"] = {"mode": "real"}
        venue.start()
        assert venue.ctl("clock")["time"] == "2150-01-05T10:00:00"
        noted(venue, "the wall clock is")
