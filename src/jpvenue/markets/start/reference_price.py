"""Where a token's base price comes from: business rules, article 12."""

from datetime import date
from fractions import Fraction
from itertools import islice

from jpvenue.core.book import Book, BookSide
from jpvenue.core.problems import Refusal
from jpvenue.core.reference import Instrument
from jpvenue.core.tables import Ticks
from jpvenue.core.units import YEN, Price, price_text

_MOST_TICKS_A_DAY = 100


def from_book(book: Book, ticks: Ticks, today: Price, lower: Price, upper: Price) -> Price | None:
    """Tomorrow's reference if nothing trades today. None if none of the seven cases fits."""
    bids, asks = _count(book.bids), _count(book.asks)
    if bids and asks:
        price = _between_the_sides(book, ticks, today)
    elif bids + asks < 2:
        return None
    else:
        price = _from_one_side(book.side(bool(bids)), ticks, today, upper if bids else lower)
    if price is None:
        return None
    reach = _MOST_TICKS_A_DAY * ticks.at(today)
    return max(ticks.ceil(today - reach), min(price, ticks.floor(today + reach)))


def _count(side: BookSide) -> int:
    """None, one, or several."""
    return len(list(islice(side.orders(), 2)))


def _middle(ticks: Ticks, one: Price, other: Price) -> tuple[Price, Price]:
    """The valid prices either side of the midpoint, which are equal if it is valid itself."""
    return ticks.floor((one + other) // 2), ticks.ceil((one + other + 1) // 2)


def _between_the_sides(book: Book, ticks: Ticks, today: Price) -> Price | None:
    """Case 1."""
    bid, ask = book.bids.best, book.asks.best
    if book.bids.market.orders or book.asks.market.orders or not bid or not ask:
        return None
    if bid.price >= ask.price:
        return None
    return min(_middle(ticks, bid.price, ask.price), key=lambda price: abs(price - today))


def _from_one_side(side: BookSide, ticks: Ticks, today: Price, limit: Price) -> Price:
    """Cases 2 to 7. `limit` is the daily limit toward which this side presses."""
    best = side.best
    if best and (
        not side.market.orders or limit in (ticks.below(best.price), ticks.above(best.price))
    ):
        return best.price
    low, high = _middle(ticks, best.price if best else today, limit)
    return high if side.buying else low


def first_reference(spec: Instrument, ticks: Ticks, today: date) -> Price:
    if spec.reference_price is not None:
        if not ticks.is_valid(spec.reference_price):
            tick = price_text(ticks.at(spec.reference_price))
            price = price_text(spec.reference_price)
            raise Refusal(f"the base price {price} is not a multiple of the tick, {tick}")
        return spec.reference_price
    given = spec.offer_price or spec.nav or spec.published_price
    return ticks.nearest(given or _theoretical_price(spec, spec.first_trading_date or today))


def _theoretical_price(spec: Instrument, listed: date) -> Price:
    """Enforcement rules, article 6(2): yearly coupons and par, discounted at the issue yield."""
    if spec.issue_price is None or spec.issue_date is None or spec.maturity is None:
        raise Refusal(
            f"{spec.symbol} needs a reference_price, offer_price, nav or published_price; "
            "or, for a bond's theoretical price, an issue_price, issue_date and maturity"
        )
    coupon, issued_at = Fraction(spec.coupon_percent), Fraction(spec.issue_price, YEN)
    growth = 1 + (coupon + (100 - issued_at) / _years(spec.issue_date, spec.maturity)) / issued_at
    if growth <= 0:
        raise Refusal(f"{spec.symbol}'s issue_price gives no yield to discount at")
    years = _years(listed, spec.maturity)
    price = sum(coupon / growth**year for year in range(1, years + 1)) + 100 / growth**years
    return -int((Fraction(1, 2) - price * YEN) // 1)  # a tie goes down


def _years(start: date, end: date) -> int:
    return max(1, round((end - start).days / 365.25))
