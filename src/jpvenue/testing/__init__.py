"""Private venues and clients for tests. These names are jpvenue's whole public Python interface."""

from jpvenue.errors import UsageError, VenueError
from jpvenue.testing.fix_client import FixClient, FixMessage
from jpvenue.testing.venue import Venue

__all__ = ["FixClient", "FixMessage", "UsageError", "Venue", "VenueError"]
