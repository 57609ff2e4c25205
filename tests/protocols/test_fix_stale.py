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
    assert is_stale(request, ROLL, [], has_ordered_today=False) == if_new
    assert is_stale(request, ROLL, ["a"], has_ordered_today=False) == if_seen_before


@pytest.mark.parametrize(
    ("marks", "recent", "expected"),
    [
        ({"122": "20261221-15:00:00"}, [], False),
        ({"122": "20261221-15:00:00"}, ["a"], True),
        ({"122": "20261221-15:00:00", "97": "Y"}, [], True),
        ({"122": "20261221-14:59:59"}, [], True),
    ],
)
def test_behind_an_order_of_today_it_may_have_been_made_before_the_roll(marks, recent, expected):
    request = {"11": "a", "43": "Y", "60": "20261221-14:00:00", **marks}
    assert is_stale(request, ROLL, recent, has_ordered_today=True) == expected
