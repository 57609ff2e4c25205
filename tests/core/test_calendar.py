from datetime import date

import pytest

from jpvenue.core.calendar import Calendar


@pytest.mark.parametrize(
    ("day", "is_open"),
    [
        ("2026-12-19", False),  # Saturday
        ("2026-12-20", False),
        ("2026-12-30", True),
        ("2026-12-31", False),
        ("2025-01-02", False),
        ("2025-01-03", False),
        ("2027-01-04", True),
        ("2026-11-23", False),  # Labour Thanksgiving Day
        ("2026-05-06", False),  # in place of a holiday that fell on a Sunday
        ("2026-09-22", False),  # between two holidays
    ],
)
def test_business_days(day, is_open):
    assert Calendar().is_open(date.fromisoformat(day)) == is_open


def test_settlement_is_two_business_days_later():
    assert Calendar().settlement_date(date(2026, 12, 29)) == date(2027, 1, 4)
    closed = Calendar(closures=frozenset({date(2027, 1, 4)}))
    assert closed.settlement_date(date(2026, 12, 29)) == date(2027, 1, 5)
