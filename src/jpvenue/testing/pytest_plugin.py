"""Fixtures that pytest finds by itself wherever jpvenue is installed."""

from collections.abc import Iterator
from typing import Any

import pytest

from jpvenue.testing.venue import Venue


@pytest.fixture
def venue_config() -> dict[str, Any]:
    """Override this to replace top-level keys of the packaged example."""
    return {}


@pytest.fixture
def venue(venue_config: dict[str, Any]) -> Iterator[Venue]:
    """A private venue on free ports, with its clock stopped at 10:00 on a business day."""
    with Venue(venue_config) as running:
        yield running
