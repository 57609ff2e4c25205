"""What is paid for tokens: the principal, and a bond's accrued interest."""

from calendar import monthrange
from datetime import date
from fractions import Fraction

from jpvenue.core.events import InstrumentDescribed
from jpvenue.core.reference import Instrument
from jpvenue.core.units import Price
from jpvenue.posttrade.trades import WORTH_PER_YEN


def money(
    listed: InstrumentDescribed, price: Price, quantity: int, settlement_date: date
) -> tuple[int, int]:
    """The principal and the accrued interest, each cut to the yen."""
    face = quantity * listed.face
    return price * face // WORTH_PER_YEN, accrued_interest(listed.instrument, face, settlement_date)


def accrued_interest(bond: Instrument, face: int, settlement_date: date) -> int:
    """Enforcement rules, article 9."""
    if not bond.coupon_percent or bond.issue_date is None:
        return 0
    through = min(settlement_date, bond.maturity or settlement_date)
    coupons = (
        clamped_date(year, *map(int, day.split("-")))
        for year in (through.year - 1, through.year)
        for day in bond.coupon_dates
    )
    since = max(bond.issue_date, *(day for day in coupons if day <= through))
    days = max(0, (through - since).days)
    return int(face * Fraction(bond.coupon_percent) / 100 * days / bond.days_in_year)


def clamped_date(year: int, month: int, day: int) -> date:
    """The month's last day, if it has no such day."""
    return date(year, month, min(day, monthrange(year, month)[1]))
