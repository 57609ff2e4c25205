"""The path along which a simulated price wanders.

It is a function of the time, with no state. So it costs the same after any jump of the clock, and
a restart does not change it.
"""

import random
from functools import lru_cache

from jpvenue.core.listing import Listing
from jpvenue.core.units import MINUTE, SECOND, Price

# Waves of these lengths are added up, each half as high as the one before, as in a random walk.
_WAVES = (256 * MINUTE, 64 * MINUTE, 16 * MINUTE, 4 * MINUTE, MINUTE, 15 * SECOND)
_HIGHEST_WAVE = 0.06  # of the daily limit's width: for a share, about 1% of its price


def fair_price(seed: int, listing: Listing, age: int) -> Price:
    """`age` is in nanoseconds, from the start of the market's first day."""
    reference = listing.reference
    width = min(listing.upper_limit - reference, reference - listing.lower_limit)
    swing = sum(
        _wave(f"{seed} {listing.symbol} {length}", age, length) / 2**rank
        for rank, length in enumerate(_WAVES)
    )
    return listing.ticks.nearest(reference + round(swing * width * _HIGHEST_WAVE))


def _wave(name: str, age: int, length: int) -> float:
    """A straight line from one random height to the next."""
    count, part = divmod(age, length)
    before, after = _height(name, count), _height(name, count + 1)
    return before + (after - before) * part / length


@lru_cache(maxsize=1 << 16)
def _height(name: str, count: int) -> float:
    return random.Random(f"{name} {count}").uniform(-1, 1)
