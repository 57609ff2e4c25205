import pytest
from hypothesis import HealthCheck, settings

from jpvenue.testing import Venue
from tests.support.wire import PTS

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def venue_config():
    return PTS


@pytest.fixture
def venue(venue):
    yield venue
    assert "Traceback" not in venue.errors()


@pytest.fixture(scope="module")
def shared():
    with Venue(PTS) as venue:
        yield venue
        assert "Traceback" not in venue.errors()
