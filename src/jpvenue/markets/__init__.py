"""Each market's rules, as a policy over the core's shared parts."""

from jpvenue.core.engine import Engine
from jpvenue.markets.pts.listing import PtsListing

RULES = (PtsListing,)


def new_engine() -> Engine:
    return Engine(RULES)
