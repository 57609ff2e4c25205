"""The demo's script."""

from contextlib import closing

from jpvenue.demo.initiators import Initiators
from jpvenue.demo.stage import Stage
from jpvenue.testing import Venue

_SESSIONS = ("BROKER1", "BROKER2", "DROP1")


def run() -> None:
    with Venue() as venue, closing(Initiators(venue, _SESSIONS)) as initiators:
        print(f"A private venue is listening on {venue.host}:{venue.ports['fix']}; it is 10:00.")
        print(f"QuickFIX initiators are logged on as {', '.join(_SESSIONS)}.")
        print("DROP1 is the drop copy of P1, the participant behind the sessions that end in 1.")
        stage = Stage(venue, initiators)
        _pts(stage)
    print("\nNext: `jpvenue serve`, and connect your own client.")


def _pts(stage: Stage) -> None:
    stage.heading("pts: continuous trading in shares")
    stage.order("BROKER1", "S1", "sell", 300, "7203", "2500.5")
    stage.order("BROKER2", "B1", "buy", 100, "7203", "2501", ": it trades at the resting price")
    stage.replace("BROKER1", "S1", "S2", "2502")
    stage.order("BROKER2", "B2", "buy", 100, "7203", "3100", ", beyond the daily limit")
    stage.operate("The operator cancels the trade", "bust", match_id=stage.last_match)
    stage.cancel("BROKER1", "S2", "S3")
