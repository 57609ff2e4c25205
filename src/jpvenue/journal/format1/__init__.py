"""Reads format 1, which stored commands and events but not the listings' states.

All that the venue must know of that release's rules is here, and none of it is in the markets.
"""

from jpvenue.journal.format1.reader import Reader, upgrade_snapshot

__all__ = ["Reader", "upgrade_snapshot"]
