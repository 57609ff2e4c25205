"""What a venue says of itself at /healthz."""

import time

from jpvenue.ops import endpoints
from jpvenue.testing import UsageError, Venue
from scripts.drill.cluster import get_json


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
        time.sleep(0.05)
