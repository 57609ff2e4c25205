"""Private venues and clients for tests. These names are jpvenue's whole public Python interface."""

from jpvenue.errors import UsageError, VenueError
from jpvenue.protocols.itch import messages as itch
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.testing.fix_client import FixClient
from jpvenue.testing.fix_message import FixMessage
from jpvenue.testing.itch_book import FeedBooks
from jpvenue.testing.itch_client import ItchClient, MoldClient
from jpvenue.testing.ouch_client import OuchClient
from jpvenue.testing.venue import Venue

__all__ = [
    "FeedBooks",
    "FixClient",
    "FixMessage",
    "ItchClient",
    "MoldClient",
    "OuchClient",
    "UsageError",
    "Venue",
    "VenueError",
    "itch",
    "ouch",
]
