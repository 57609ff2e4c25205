"""The PTS's hours, limits, lots and order checks."""

from collections.abc import Sequence
from datetime import date, time

from jpvenue.core.checks import check_size_and_price
from jpvenue.core.ledger import Work
from jpvenue.core.orders import MAX_QUANTITY, Order, Terms
from jpvenue.core.problems import Rejection
from jpvenue.core.reference import Trader
from jpvenue.core.schedule import Hours, Period
from jpvenue.core.tables import Ticks
from jpvenue.core.units import YEN, instant
from jpvenue.markets import rule_tables
from jpvenue.markets.pts.matching import match
from jpvenue.markets.shares import USUAL_LOT, ShareListing

TICKS = rule_tables.load(Ticks, "shares", "pts_ticks")
_MARGIN_WINDOWS = (Hours(time(9, 0), time(11, 30)), Hours(time(12, 30), time(15, 30)))
_MARGIN_TEXT = " and ".join(map(str, _MARGIN_WINDOWS))
_SMALLEST_CHEAP_LOT = 10


class PtsListing(ShareListing):
    market = "pts"
    holds_auctions = False
    primary_market = "exchange"
    usual_hours = (Hours(time(8, 20), time(16, 0)),)

    @classmethod
    def timetable(cls, day: date, hours: Sequence[Hours]) -> list[Period]:
        """An open period's `session` is its margin window, or 0 outside them."""
        edges = [edge for window in _MARGIN_WINDOWS for edge in (window.start, window.end)]
        periods = []
        for session in hours:
            inside = [edge for edge in edges if session.start < edge < session.end]
            for start in (session.start, *inside):
                periods.append(Period(instant(day, start), "Open", _margin_window(start)))
            periods.append(Period(instant(day, session.end), "Closed"))
        return periods

    def tick_table(self) -> Ticks:
        return TICKS[self.spec.tick_class]

    def derive(self) -> None:
        spec, base = self.spec, self.state.reference
        down, up = self.widths()
        self.ticks = self.tick_table()
        self.lower_limit = self.ticks.ceil(base - down)
        self.upper_limit = self.ticks.floor(base + up)
        self.largest_order = spec.listed_shares // 20 if spec.listed_shares else MAX_QUANTITY
        # Annex 1, "trading unit". Only a widened lower limit can be under 5,000 from 6,000 up.
        cheap = base < 6000 * YEN or self.lower_limit < 5000 * YEN
        self.lot = max(spec.lot or USUAL_LOT, _SMALLEST_CHEAP_LOT if cheap else 1)

    def check(self, terms: Terms, trader: Trader, amended: Order | None) -> None:
        state = self.state
        if state.period.phase != "Open":
            raise self.closed()
        if state.halt:
            self.check_not_halted()
        if terms.order_type != "limit":
            raise Rejection("UNSUPPORTED", f"pts takes limit orders only, not {terms.order_type}")
        if terms.time_in_force != "day":
            _check_immediate(terms)
        check_size_and_price(self, terms, trader)
        if terms.margin != "cash":
            if not state.period.session:
                raise Rejection("MARGIN_HOURS", f"margin orders are taken {_MARGIN_TEXT}")
            self.check_margin(terms, trader)
        if state.short_sale_rule:
            self.check_short_sale(terms)

    def place(self, order: Order) -> None:
        match(self, order)

    def enter(self, period: Period) -> Work:
        had_margin = self.state.period.session
        self.state.period = period
        if period.phase == "Closed":
            yield from self.cancel_all("expired")
        elif had_margin and not period.session:
            yield from self.cancel_all("expired", lambda order: order.terms.margin != "cash")

    def carry_over(self) -> None:
        state, primary = self.state, self.primary
        self.reset_short_sale_rule(on=False)
        if isinstance(primary, ShareListing):
            state.reference, state.short_sale_rule = (
                primary.state.reference,
                primary.state.short_sale_rule,
            )
            state.primary_widths = (primary.state.width_down or 0, primary.state.width_up or 0)

    def halt_cancels_orders(self) -> bool:
        return True


def _margin_window(clock: time) -> int:
    numbered = enumerate(_MARGIN_WINDOWS, 1)
    return next((number for number, w in numbered if w.start <= clock < w.end), 0)


def _check_immediate(terms: Terms) -> None:
    if terms.time_in_force not in ("ioc", "fok"):
        raise Rejection("UNSUPPORTED", f"pts has no auction for an {terms.time_in_force} order")
    if terms.post_only:
        raise Rejection("UNSUPPORTED", "an immediate order cannot be post-only")
