"""The demo's script."""

from contextlib import closing

from jpvenue.demo.initiators import Initiators
from jpvenue.demo.stage import Stage
from jpvenue.testing import Venue

_SESSIONS = ("BROKER1", "BROKER2", "START1", "START2", "EXCH1", "EXCH2", "DROP1")


def run() -> None:
    with Venue() as venue, closing(Initiators(venue, _SESSIONS)) as initiators:
        print(f"A private venue is listening on {venue.host}:{venue.ports['fix']}; it is 10:00.")
        print(f"QuickFIX initiators are logged on as {', '.join(_SESSIONS)}.")
        print("DROP1 is the drop copy of P1, the participant behind the sessions that end in 1.")
        stage = Stage(venue, initiators)
        _pts(stage)
        _start(stage)
        _exchange(stage)
    print("\nNext: `jpvenue serve`, and connect your own client.")


def _pts(stage: Stage) -> None:
    stage.heading("pts: continuous trading in shares")
    stage.order("BROKER1", "S1", "sell", 300, "7203", "2500.5")
    stage.order("BROKER2", "B1", "buy", 100, "7203", "2501", ": it trades at the resting price")
    stage.replace("BROKER1", "S1", "S2", "2502")
    stage.order("BROKER2", "B2", "buy", 100, "7203", "3100", ", beyond the daily limit")
    stage.operate("The operator cancels the trade", "bust", match_id=stage.last_match)
    stage.cancel("BROKER1", "S2", "S3")
    stage.order("BROKER2", "B3", "buy", 100, "7203", "2499")
    stage.ouch_order("OUCH1", "sell", 100, "7203", "2499")


def _start(stage: Stage) -> None:
    stage.heading("start: call auctions in security tokens")
    stage.order("START1", "T1", "buy", 10, "ST01", "100500")
    stage.order("START2", "T2", "sell", 6, "ST01", "100200")
    stage.order("START2", "T3", "sell", 4, "ST01", None)
    shown = stage.venue.ctl("instrument", symbol="ST01")
    stage.say(f"Nothing trades yet; the indicative price is {shown['indicative_price']}")
    stage.operate("The no-cancel period begins", "clock", time="11:29")
    stage.cancel("START1", "T1", "T4")
    stage.operate("The first auction", "clock", time="11:30")


def _exchange(stage: Stage) -> None:
    stage.heading("exchange: opening and closing auctions")
    stage.operate("The afternoon", "clock", time="12:30")
    stage.order("EXCH1", "E1", "buy", 300, "130A", "500")
    stage.order("EXCH2", "E2", "sell", 100, "130A", "500", ": the opening auction")
    stage.order("EXCH2", "E3", "sell", 300, "130A", None, " on close", {59: 7})
    stage.operate("The pre-close: orders gather, and nothing trades", "clock", time="15:25")
    stage.order("EXCH1", "E4", "buy", 200, "130A", "495")
    stage.operate("The closing auction", "clock", time="15:30")
