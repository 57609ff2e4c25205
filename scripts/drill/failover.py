"""Fails a loaded primary and its cluster in five ways, then reconciles every order and fill."""

import os
import shutil
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from jpvenue.journal.backup import back_up
from jpvenue.ops import endpoints
from jpvenue.testing import UsageError, Venue, VenueError
from scripts.drill.clients import Crowd
from scripts.drill.cluster import Cluster, get_json
from scripts.drill.reconcile import CONFIG, reconcile

_CLIENT_TIMEOUT_SECONDS = 1.5  # how soon a client gives up on a silent venue


def health(venue: Venue) -> dict[str, str]:
    try:
        return get_json(endpoints.find(venue.data).ports["http"], "/healthz")
    except (OSError, UsageError):
        return {}


def wait_for(venue: Venue, **wanted: str) -> None:
    deadline = time.monotonic() + 90
    while not wanted.items() <= health(venue).items():
        if time.monotonic() > deadline:
            raise AssertionError(f"no venue became {wanted}: {venue.errors()}")
        time.sleep(0.02)


def drill(say: Callable[[str], None]) -> tuple[list[str], float]:
    """What is wrong, and the longer of the two takeovers, in seconds."""
    with Cluster() as cluster, Venue(CONFIG | cluster.config) as one, Venue(one.config) as two:

        def locate(port: str) -> list[tuple[str, int]]:
            found = []
            for venue in (one, two):
                with suppress(UsageError, KeyError):
                    found.append((venue.host, venue.ports[port]))
            return found

        def outage(what: str, cause: Callable[[], None]) -> float:
            crowd.wait_for_trading()
            time.sleep(1)
            start = time.monotonic()
            cause()
            took = crowd.wait_for_trading() - start
            say(f"{what}: a new order was answered {took:.1f} s later")
            return took

        crowd = Crowd(locate, seed=1, timeout=_CLIENT_TIMEOUT_SECONDS)
        killed = outage("Killed the primary", one.kill)
        one.start()
        wait_for(one, role="standby", status="ok")

        pid = two.pid
        try:
            paused = outage("Paused the primary", lambda: os.kill(pid, signal.SIGSTOP))
        finally:
            os.kill(pid, signal.SIGCONT)
        wait_for(two, role="standby", status="ok")
        say("Resumed it: it was fenced, and came back as the standby")

        def roles() -> list[Venue]:
            return sorted((one, two), key=lambda venue: health(venue).get("role") != "primary")

        def mend(standby: Venue, primary: Venue) -> None:
            """As the message of a standby that has missed something says."""
            standby.stop()
            shutil.rmtree(standby.data)
            back_up(primary.data, standby.data)
            standby.start()

        def purge_behind_the_standby() -> None:
            two.stop()
            crowd.wait_for_trading()
            one.stop()
            cluster.purge()
            try:
                two.start()
            except VenueError as refusal:
                if "may lack orders" not in str(refusal):
                    raise
            else:
                raise AssertionError("a stale standby started")
            one.start()

        outage(
            "Purged the stream; the stale copy refused, the good one went on",
            purge_behind_the_standby,
        )
        mend(two, one)

        def lose_the_stream() -> None:
            cluster.delete()
            wait_for(one, role="standby")

        outage("Deleted the stream; the copy with the most batches made it again", lose_the_stream)
        mend(*reversed(roles()))

        leader = cluster.stream_leader()
        outage("Killed the NATS node that led the stream", lambda: cluster.kill(leader))
        crowd.finish()
        primary, standby = roles()
        faults, compared = reconcile(crowd, primary.data)
        primary.stop()
        wait_for(standby, role="primary")
        faults += reconcile(crowd, standby.data)[0]
        say(f"Reconciled {compared} against both venues' journals: {len(faults)} discrepancies")
        return faults, max(killed, paused)


if __name__ == "__main__":
    if sys.argv[1:]:
        sys.exit(__doc__)
    wrong, takeover = drill(lambda news: print(news, flush=True))
    print(*wrong, f"Takeover time: {takeover:.1f} s", sep="\n")
    sys.exit(bool(wrong))
