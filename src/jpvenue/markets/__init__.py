"""Each market's rules, as a policy over the core's shared parts."""

from jpvenue.core.engine import Engine
from jpvenue.markets.exchange.listing import ExchangeListing
from jpvenue.markets.pts.listing import PtsListing
from jpvenue.markets.start.listing import StartListing

RULES = (PtsListing, StartListing, ExchangeListing)


def new_engine() -> Engine:
    return Engine(RULES)
