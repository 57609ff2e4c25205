"""How a listing stands: as events for the feeds, and as facts for the operator."""

from collections.abc import Iterator
from typing import Any

from jpvenue.core.base_price import Priced
from jpvenue.core.events import Event, InstrumentDescribed
from jpvenue.core.faults import ListingFault, blaming
from jpvenue.core.notices import Notice, of_change
from jpvenue.core.orders import MAX_QUANTITY
from jpvenue.core.reference import Instrument
from jpvenue.core.units import Price, optional_price_text, price_text


class Described(Priced):
    spec: Instrument

    # Derived from the state by `Listing.derive`.
    lot: int
    lower_limit: Price
    upper_limit: Price
    largest_order = MAX_QUANTITY
    trades_today = True
    face = 100  # a price is for 100 of this

    def indicative(self) -> tuple[Price | None, int]:
        """The price and quantity of an auction, were one held now."""
        return None, 0

    def description(self) -> InstrumentDescribed:
        return InstrumentDescribed(
            self.ledger.now,
            self.spec,
            self.reference,
            self.lower_limit,
            self.upper_limit,
            self.lot,
            self.face,
            trades_today=self.trades_today,
        )

    def standing(self) -> list[Event]:
        """The events that tell a newcomer how it stands."""
        conditions = [] if self.state.fault else self.conditions()
        return [self.description(), self.halt_state(), *conditions]

    def conditions(self) -> list[Event]:
        """Those of them that only its market has."""
        return []

    def notices(self) -> Iterator[Notice]:
        if changes := self.state.tomorrow:  # of two that set the same thing, the later wins
            latest = {(type(each), getattr(each, "restriction", "")): each for each in changes}
            yield from (of_change(self.ledger.next_day, each) for each in latest.values())
        yield from self.ex_rights_notices()

    @property
    def limits_and_lot(self) -> tuple[Price, Price, int]:
        return self.lower_limit, self.upper_limit, self.lot

    def introduce(self) -> None:
        self.state.announced = self.limits_and_lot
        self.ledger.events += self.standing()

    def outline(self) -> dict[str, Any]:
        """It runs no rule."""
        state, phase = self.state, "Halted" if self.is_halted else self.state.period.phase
        return {
            "symbol": self.symbol,
            "market": self.market,
            "phase": phase if self.trades_today else "Closed",
            "reference_price": price_text(self.reference),
            "lower_limit": price_text(self.lower_limit),
            "upper_limit": price_text(self.upper_limit),
            "last_price": optional_price_text(state.last_price),
            "lot": self.lot,
            "liquidity": self.spec.liquidity,
        }

    def summary(self) -> dict[str, Any]:
        state = self.state
        if state.fault:
            return self.outline() | {
                "indicative_price": None,
                "halt": "fault",
                "fault": state.fault,
            }
        with blaming(ListingFault(self.market, self.symbol)):
            return self.outline() | self.details()

    def details(self) -> dict[str, Any]:
        state = self.state
        return {
            "indicative_price": optional_price_text(self.indicative()[0]),
            "tick": price_text(self.ticks.at(self.reference)),
            "changes_tomorrow": len(state.tomorrow) + (state.next_spec is not None),
            **self.halt_details(),
            **self.ex_rights_details(),
            "notices": [f"from {each.effective}: {each.text}" for each in sorted(self.notices())],
        }
