from datetime import UTC, datetime

import pytest

from jpvenue.protocols.fix.stale import is_stale

ROLL = int(datetime(2026, 12, 21, 15, tzinfo=UTC).timestamp()) * 10**9 + 500_000_000


@pytest.mark.parametrize(
    ("marks", "if_new", "if_seen_before"),
    [
        ({"43": "Y", "122": "20261221-15:00:00.499"}, True, True),
        ({"43": "Y", "122": "20261221-15:00:00.501"}, False, False),
        ({"43": "Y", "122": "20261221-14:59:59"}, True, True),
        ({"43": "Y", "122": "20261221-15:00:00"}, False, True),  # either side of the roll
        ({"43": "Y", "122": "20261221-15:00:01"}, False, False),
        ({"43": "Y"}, False, True),
        ({"97": "Y", "60": "20261221-15:00:01"}, False, True),
        ({"97": "Y", "60": "20261221-14:59:59"}, True, True),
        ({"97": "Y", "43": "Y", "122": "20261221-15:00:01"}, False, True),
    ],
)
def test_which_day_a_resent_request_belongs_to(marks, if_new, if_seen_before):
    request = {"11": "a", **marks}
    assert (is_stale(request, ROLL, []), is_stale(request, ROLL, ["a"])) == (if_new, if_seen_before)
