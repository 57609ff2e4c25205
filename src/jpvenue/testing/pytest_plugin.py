"""Fixtures that pytest finds by itself wherever jpvenue is installed."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from copy import deepcopy
from typing import Any

import pytest

from jpvenue.errors import VenueError
from jpvenue.inputs.nodes import safe
from jpvenue.journal.reader import JournalReader
from jpvenue.logs.query import Query
from jpvenue.logs.search import Search
from jpvenue.testing.venue import Venue

_MOST_LINES = 200
# The venues that a test uses, each with the last batch from before the test.
_VENUES = pytest.StashKey[dict[Venue, int]]()


@pytest.fixture
def venue_config() -> dict[str, Any]:
    """Override this to replace top-level keys of the packaged example."""
    return {}


@pytest.fixture
def venue(venue_config: dict[str, Any], request: pytest.FixtureRequest) -> Iterator[Venue]:
    """A private venue on free ports, with its clock stopped at 10:00 on a business day."""
    with Venue(venue_config) as running:
        request.node.stash.setdefault(_VENUES, {})[running] = 0
        yield running


@pytest.fixture(scope="session")
def session_venue_config() -> dict[str, Any]:
    """Like `venue_config`, for the venue that a whole run shares."""
    return {}


@pytest.fixture(scope="session")
def session_venue(session_venue_config: dict[str, Any]) -> Iterator[Venue]:
    """The venue behind `shared_venue`, for fixtures that last the whole run."""
    with Venue(session_venue_config) as running:
        yield running


@pytest.fixture
def shared_venue(session_venue: Venue, request: pytest.FixtureRequest) -> Iterator[Venue]:
    """One venue for the whole run, reset before each test."""
    config = deepcopy(session_venue.config)
    if not session_venue.is_running:
        session_venue.start()
    for row in session_venue.ctl("sessions"):
        if row["state"] == "disabled":
            session_venue.ctl("enable", row["id"])
    session_venue.reset(fresh_sessions=True)
    with JournalReader(session_venue.data) as reader:
        request.node.stash.setdefault(_VENUES, {})[session_venue] = reader.last_id()
    yield session_venue
    session_venue.close_clients()
    if session_venue.config != config:
        session_venue.stop()
        session_venue.config = config


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if report.failed and report.when != "teardown":
        for used, before in item.stash.get(_VENUES, {}).items():
            used.keep()
            kept = f"The data folder is kept: jpvenue logs --data {used.data}"
            report.sections.append(("jpvenue traffic", "\n".join([*_traffic(used, before), kept])))
    return report


def _traffic(venue: Venue, before: int) -> list[str]:
    lines = []
    with suppress(VenueError), JournalReader(venue.data) as reader:
        entries = Search(reader, Query(last=_MOST_LINES)).entries()
        lines = [f"{e.head} {e.content.line}" for e in entries if e.stamp.batch > before]
    return [safe(line) for line in (*lines, *venue.errors().splitlines())]
