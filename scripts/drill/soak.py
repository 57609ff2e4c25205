"""Kills a loaded venue again and again with SIGKILL, through day rolls, then reconciles."""

import argparse
import random
import sys

from jpvenue.testing import Venue
from scripts.drill import batches
from scripts.drill.crowd import CONFIG
from scripts.drill.outcome import Outcome
from scripts.drill.rounds import Rounds


def soak(kills: int, seed: int) -> Outcome:
    with Venue(CONFIG) as venue:
        return Rounds([venue], _kill, seed).run(kills)


def _kill(venue: Venue, chance: random.Random) -> tuple[str, Venue]:
    venue.kill()
    venue.config["durability"] = chance.choice(["disk", "process"])
    venue.start()
    return "kills", venue


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="scripts/soak", description=__doc__)
    parser.add_argument("--kills", type=batches.positive, default=200, help="in all")
    batches.add_options(parser)
    options = parser.parse_args()
    sys.exit(batches.run(soak, options.kills, options))
