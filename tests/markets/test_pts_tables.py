"""Both sides of every boundary in tables 1 and 2 of the trading guide."""

from decimal import Decimal

import pytest

from jpvenue.core import commands
from jpvenue.markets.pts.listing import TICKS
from jpvenue.markets.shares import LIMIT_WIDTHS
from tests.support.floor import Floor, yen

# Up to and including this price: the tick for TOPIX100, Mid400 and the others.
TABLE_1 = [
    (3_000, 0.1, 0.1, 0.1),
    (5_000, 0.1, 0.1, 0.5),
    (10_000, 0.1, 0.1, 1),
    (30_000, 0.1, 0.5, 1),
    (50_000, 0.1, 1, 5),
    (100_000, 1, 1, 10),
    (300_000, 1, 5, 10),
    (500_000, 1, 10, 50),
    (1_000_000, 1, 10, 100),
    (None, 1, 100, 100),
]
SIX = [(15, 3), (20, 4), (30, 5), (50, 7), (70, 10), (100, 15)]
# Below this base price: the width.
TABLE_2 = [
    *[(100, 30), (200, 50), (500, 80), (700, 100), (1000, 150), (1500, 300), (2000, 400)],
    *[(3000, 500), (5000, 700), (7000, 1000), (10_000, 1500)],
    *[(base * k, width * k) for k in (1000, 10_000, 100_000) for base, width in SIX],
    *[(base * 10**6, width * 10**6) for base, width in SIX[:4]],
    (None, 10_000_000),
]


@pytest.mark.parametrize("row", range(len(TABLE_1) - 1))
@pytest.mark.parametrize(("column", "name"), [(1, "topix100"), (2, "mid400"), (3, "other")])
def test_ticks(row, column, name):
    top = yen(TABLE_1[row][0])
    assert TICKS[name].is_valid(top)
    assert TICKS[name].below(top) == top - yen(TABLE_1[row][column])
    assert TICKS[name].above(top) == top + yen(TABLE_1[row + 1][column])


@pytest.mark.parametrize("row", range(len(TABLE_2) - 1))
def test_limit_widths(row):
    bound, width = TABLE_2[row]
    assert LIMIT_WIDTHS.at(yen(bound - Decimal("0.1"))) == yen(width)
    assert LIMIT_WIDTHS.at(yen(bound)) == yen(TABLE_2[row + 1][1])


@pytest.mark.parametrize(
    ("base", "lower", "upper"),
    [
        (2500, "2000", "3000"),
        ("2999.9", "2499.9", "3499.5"),
        (20, "0.1", "50"),
        (29999, "24999", "34995"),
    ],
)
def test_limits_move_inward_to_a_valid_price(base, lower, upper):
    floor = Floor(reference=base)
    assert (floor.shown["lower_limit"], floor.shown["upper_limit"]) == (lower, upper)
    assert floor.verdict("buy", 100, upper) == floor.verdict("buy", 100, lower) == "accepted"


@pytest.mark.parametrize(
    ("lot", "base", "expected"), [(1, 5999, 10), (1, 6000, 1), (10, 500, 10), (100, 500, 100)]
)
def test_lots(lot, base, expected):
    assert Floor(reference=base, lot=lot).shown["lot"] == expected


def test_a_widened_lower_limit_under_5000_makes_the_lot_10():
    floor = Floor(reference=6500, lot=1)
    floor.operate(commands.SetLimitWidths, yen(1500), None)
    assert (floor.shown["lower_limit"], floor.shown["lot"]) == ("5000", 1)
    floor.operate(commands.SetLimitWidths, yen(1501), None)
    assert (floor.shown["upper_limit"], floor.shown["lot"]) == ("7500", 10)
