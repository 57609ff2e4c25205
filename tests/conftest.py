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
def venue():
    with Venue(PTS) as running:
        yield running
        assert "Traceback" not in running.errors()
