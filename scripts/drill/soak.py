"""Kills a loaded venue again and again with SIGKILL, then reconciles."""

import argparse
import random
import sys
import time

from jpvenue.testing import Venue
from scripts.drill.clients import Crowd
from scripts.drill.reconcile import CONFIG, reconcile


def soak(kills: int, seed: int) -> tuple[list[str], str]:
    chance = random.Random(seed)
    with Venue(CONFIG) as venue:

        def locate(port: str) -> list[tuple[str, int]]:
            return [(venue.host, venue.ports[port])]

        crowd = Crowd(locate, seed)
        for _ in range(kills):
            # Now and then the kill comes while the clients are still recovering.
            if chance.random() < 0.8:
                crowd.wait_for_trading()
            time.sleep(chance.uniform(0, 0.1))
            venue.kill()
            venue.start()
        crowd.finish()
        return reconcile(crowd, venue.data)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    faults, compared = soak(options.kills, options.seed)
    print(*faults, f"{options.kills} kills, {compared}: {len(faults)} discrepancies", sep="\n")
    sys.exit(bool(faults))
