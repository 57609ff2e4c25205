"""Infers an instrument from what a log shows to have been accepted, and rejected."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from itertools import product
from typing import Any, get_args

from jpvenue.core.ledger import Ledger
from jpvenue.core.listing import Listing
from jpvenue.core.problems import Refusal
from jpvenue.core.reference import Instrument, TickClass
from jpvenue.core.units import YEN, Price, price_text
from jpvenue.replay.reports import cause, is_taken, number, was_asked_for
from jpvenue.replay.tape import Logged

_LIMITS = re.compile(r"is outside ([0-9.]+)-([0-9.]+)")
_OF_THE_LIMITS = {("103", "16"), ("102", "8")}
_USUAL_PRICE = 1000 * YEN
_MOST_GUESSES = 12


@dataclass
class Evidence:
    prices: dict[Price, None] = field(default_factory=dict)  # those that passed, in order
    quantities: set[int] = field(default_factory=set)
    beyond_limits: set[Price] = field(default_factory=set)
    off_tick: set[Price] = field(default_factory=set)
    odd_lots: set[int] = field(default_factory=set)
    guesses: list[Price] = field(default_factory=list)  # at the base price
    is_denied: bool = False  # the venue said that it has no such symbol

    def take_request(self, request: Logged, answer: Logged | None) -> None:
        price, quantity = _price(request.get("44")), int(number(request.get("38")) or 0)
        if answer is None or is_taken(answer):
            self.take_terms(price, quantity)
            return
        code, text = cause(answer), answer.get("58").lower()
        self.is_denied |= answer.get("103") == "1" or code == "UNKNOWN_SYMBOL"
        if code == "INJECTED" or was_asked_for(answer):
            return
        if not _OF_THE_LIMITS.isdisjoint(answer.fields.items()) or re.search("price.limit", text):
            self.beyond_limits |= {price} if price else set()
            if limits := _LIMITS.search(text):
                self.guesses.insert(0, sum(_price(each) or 0 for each in limits.groups()) // 2)
        elif "tick" in text:
            self.off_tick |= {price} if price else set()
        elif answer.get("103") == "13" or "lot" in text:
            self.odd_lots.add(quantity)
        elif price:
            self.guesses.append(price)

    def take_fill(self, fill: Logged) -> None:
        self.take_terms(_price(fill.get("31")), int(number(fill.get("32")) or 0))

    def take_terms(self, price: Price | None, quantity: int) -> None:
        self.quantities.add(quantity)
        if price:
            self.prices[price] = None


def infer(
    symbol: str, rules: type[Listing], evidence: Evidence
) -> tuple[dict[str, Any], bool] | None:
    """The keys of the plainest that best fits, and whether it takes all that was accepted."""
    listings = list(_candidates(symbol, rules, evidence))
    if not listings or (evidence.is_denied and not evidence.quantities):
        return None
    best = min(listings, key=lambda listing: _misfits(listing, evidence))
    spec = best.spec
    keys = {
        "symbol": symbol,
        "market": rules.market,
        "reference_price": price_text(spec.reference_price or 0),
    }
    kind = {"kind": spec.kind} if spec.kind else {"tick_class": spec.tick_class}
    return {**keys, "lot": spec.lot, **kind}, not _misfits(best, evidence)[0]


def _candidates(symbol: str, rules: type[Listing], evidence: Evidence) -> Iterator[Listing]:
    passed = list(evidence.prices)
    middle = (
        [(min(passed) + max(passed)) // 2 // YEN * YEN, min(passed), max(passed)] if passed else []
    )
    guesses = [*evidence.guesses[:1] * bool(evidence.beyond_limits), *passed[:1], *middle]
    guesses = list(dict.fromkeys([*guesses, *evidence.guesses, _USUAL_PRICE]))[:_MOST_GUESSES]
    kinds: list[dict[str, Any]] = [{"tick_class": each} for each in reversed(get_args(TickClass))]
    lots = (100, 1000, 10, 1)
    if rules.market == "start":
        kinds, lots = [{"kind": "real_estate"}, {"kind": "bond"}], (1, 10, 100, 1000)
    for reference, lot, kind in product(guesses, lots, kinds):
        spec = Instrument(symbol, rules.market, reference, lot, **kind)
        try:
            yield rules(Ledger(), rules.first_state(spec, date.min))
        except Refusal:
            continue


def _misfits(listing: Listing, evidence: Evidence) -> tuple[int, int]:
    """What it would wrongly reject, and then what it would wrongly accept."""

    def is_within(price: Price) -> bool:
        return listing.lower_limit <= price <= listing.upper_limit

    is_valid, lot = listing.ticks.is_valid, listing.lot
    rejects = sum(not is_within(price) for price in evidence.prices)
    rejects += sum(not is_valid(price) for price in evidence.prices)
    rejects += sum(bool(quantity % lot) for quantity in evidence.quantities)
    accepts = sum(map(is_within, evidence.beyond_limits)) + sum(map(is_valid, evidence.off_tick))
    return rejects, accepts + sum(not quantity % lot for quantity in evidence.odd_lots)


def _price(text: str) -> Price | None:
    value = (number(text) or Decimal(0)) * YEN
    return int(value) if 0 < value < 10**12 else None
