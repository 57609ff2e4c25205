"""Fails a loaded primary and its cluster in five ways, then reconciles every order and fill.

With --failovers, it kills or pauses the primary that many times instead, through day rolls.
"""

import argparse
import os
import random
import shutil
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from jpvenue.journal.backup import back_up
from jpvenue.testing import Venue, VenueError
from scripts.drill import batches
from scripts.drill.cluster import Cluster
from scripts.drill.crowd import CONFIG
from scripts.drill.health import health, wait_for
from scripts.drill.outcome import Outcome
from scripts.drill.rounds import Rounds, crowd_on, finish

_CLIENT_TIMEOUT_SECONDS = 1.5  # how soon a client gives up on a silent venue


def drill(say: Callable[[str], None]) -> tuple[list[str], float]:
    """What is wrong, and the longer of the two takeovers, in seconds."""
    with Cluster() as cluster, Venue(CONFIG | cluster.config) as one, Venue(one.config) as two:

        def outage(what: str, cause: Callable[[], None]) -> float:
            crowd.wait_for_trading()
            time.sleep(1)
            start = time.monotonic()
            cause()
            took = crowd.wait_for_trading() - start
            say(f"{what}: a new order was answered {took:.1f} s later")
            return took

        crowd = crowd_on([one, two], seed=1, timeout=_CLIENT_TIMEOUT_SECONDS)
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
        outcome = finish(crowd, roles()[0], [one, two])
        compared, faults = (
            f"{outcome.orders.total()} orders, {outcome.trades} trades",
            outcome.faults,
        )
        say(f"Reconciled {compared} against both venues' journals: {len(faults)} discrepancies")
        return faults, max(killed, paused)


def fail_over(failovers: int, seed: int) -> Outcome:
    with Cluster() as cluster, Venue(CONFIG | cluster.config) as one, Venue(one.config) as two:

        def fail(primary: Venue, chance: random.Random) -> tuple[str, Venue]:
            standby, is_killed = two if primary is one else one, chance.random() < 0.5
            with _killed(primary) if is_killed else _paused(primary):
                wait_for(standby, role="primary")
                time.sleep(chance.uniform(0, 0.2))
            wait_for(primary, role="standby", status="ok")
            return f"failovers by a {'kill' if is_killed else 'pause'}", standby

        return Rounds([one, two], fail, seed).run(failovers)


@contextmanager
def _killed(venue: Venue) -> Iterator[None]:
    venue.kill()
    yield
    venue.start()


@contextmanager
def _paused(venue: Venue) -> Iterator[None]:
    os.kill(pid := venue.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/failover-drill", description=__doc__)
    parser.add_argument("--failovers", type=batches.positive, help="in all")
    batches.add_options(parser)
    options = parser.parse_args()
    if options.failovers:
        sys.exit(batches.run(fail_over, options.failovers, options))
    if options != parser.parse_args([]):
        parser.error("--batches, --jobs and --seed go with --failovers")
    wrong, takeover = drill(lambda news: print(news, flush=True))
    print(*wrong, f"Takeover time: {takeover:.1f} s", sep="\n")
    sys.exit(bool(wrong))
