"""Who delivers tokens to whom, and who pays whom: START's market outline, part II."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from typing import NamedTuple

from jpvenue.core.events import InstrumentDescribed
from jpvenue.core.units import Price
from jpvenue.posttrade.amounts import money
from jpvenue.posttrade.trades import Trade, clearer


class Delivery(NamedTuple):
    auction: int
    symbol: str
    giver: str
    taker: str
    quantity: int
    principal: int
    interest: int
    platform: str | None
    price: Price

    @property
    def amount(self) -> int:
        return self.principal + self.interest

    def undone(self) -> "Delivery":
        return self._replace(giver=self.taker, taker=self.giver)


class Payment(NamedTuple):
    giver: str
    taker: str
    amount: int


class Netted(NamedTuple):
    auction: int
    price: Price
    listed: InstrumentDescribed
    net: dict[str, int]  # bought less sold, by clearing participant


class Positions:
    """Each clearing participant's buys and sells, offset within an auction and an instrument.

    Fills on demand all have the auction number 0, so they are told apart by their prices.
    """

    def __init__(self) -> None:
        self._auctions: dict[tuple[int, str, Price], Netted] = {}

    def add(self, trade: Trade, times: int = 1) -> None:
        """With `times` -1, it takes the trade out again."""
        net = self._net(trade.auction, trade.price, trade.listed)
        net[clearer(trade.buyer)] += trade.quantity * times
        net[clearer(trade.seller)] -= trade.quantity * times

    def include(self, others: Iterable[Netted]) -> None:
        for other in others:
            net = self._net(other.auction, other.price, other.listed)
            for name, quantity in other.net.items():
                net[name] += quantity

    def netted(self) -> list[Netted]:
        return [self._auctions[key] for key in sorted(self._auctions)]

    def deliveries(self, settlement_date: date) -> Iterator[Delivery]:
        """Gross, by auction and instrument."""
        for auction, price, listed, net in self.netted():
            symbol, platform = listed.instrument.symbol, listed.instrument.platform
            for giver, taker, quantity in _pair_off(dict(net)):
                principal, interest = money(listed, price, quantity, settlement_date)
                yield Delivery(
                    auction, symbol, giver, taker, quantity, principal, interest, platform, price
                )

    def _net(self, auction: int, price: Price, listed: InstrumentDescribed) -> dict[str, int]:
        if (key := (auction, listed.instrument.symbol, price)) not in self._auctions:
            self._auctions[key] = Netted(auction, price, listed, defaultdict(int))
        return self._auctions[key].net


def left_to_deliver(owed: list[Delivery], made: list[Delivery]) -> list[Delivery]:
    """After a bust, what has been delivered and is no longer owed goes back."""
    net: dict[tuple[int, str, Price, frozenset[str]], Delivery] = {}
    for each in (*owed, *(delivery.undone() for delivery in made)):
        key = each.auction, each.symbol, each.price, frozenset((each.giver, each.taker))
        net[key] = _together(net[key], each) if key in net else each
    return [each for each in net.values() if each.quantity]


def _together(one: Delivery, other: Delivery) -> Delivery:
    larger, smaller = (one, other) if one.quantity >= other.quantity else (other, one)
    sign = 1 if one.giver == other.giver else -1
    return larger._replace(
        quantity=larger.quantity + sign * smaller.quantity,
        principal=larger.principal + sign * smaller.principal,
        interest=larger.interest + sign * smaller.interest,
    )


def payments(owed: Iterable[Delivery], made: Iterable[Payment] = ()) -> list[Payment]:
    """One net amount for each pair, over all auctions and instruments, less what is paid."""
    net: Counter[tuple[str, str]] = Counter()
    moves: list[Delivery | Payment] = [*owed, *made]
    for each in moves:  # tokens, like money already paid, call for money the other way
        net[each.taker, each.giver] += each.amount
        net[each.giver, each.taker] -= each.amount
    return [Payment(*pair, amount) for pair, amount in sorted(net.items()) if amount > 0]


def _pair_off(net: dict[str, int]) -> Iterator[tuple[str, str, int]]:
    largest_first = sorted(net, key=lambda name: (-abs(net[name]), name))
    takers = [name for name in reversed(largest_first) if net[name] > 0]
    for giver in largest_first:
        while net[giver] < 0:
            quantity = min(-net[giver], net[takers[-1]])
            yield giver, takers[-1], quantity
            net[giver] += quantity
            net[takers[-1]] -= quantity
            if not net[takers[-1]]:
                takers.pop()
