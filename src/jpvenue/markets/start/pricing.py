"""The auction price: business rules, article 9(2)."""

from jpvenue.core.auction import AuctionBook, Step
from jpvenue.core.book import Book
from jpvenue.core.tables import Ticks
from jpvenue.core.units import Price

_NO_TRADE = (None, 0)


def new_book(ticks: Ticks) -> AuctionBook:
    """A buy order is part of demand up to its price, and leaves it one tick higher."""
    return AuctionBook(buy_step=ticks.above)


def auction_price(book: AuctionBook, ticks: Ticks, reference: Price) -> tuple[Price | None, int]:
    """The price and the quantity.

    Under the crossing the quantity is the supply, which rises with the price; over it, the demand,
    which falls. The surplus shrinks toward the crossing from both sides. So the article's steps
    can only end at the crossing: in a range with no surplus, or at a price next to it.
    """
    step = book.settle()
    excess, supply = book.excess, book.supply
    if not book.steps:
        price, quantity = reference, min(supply, supply + excess)
    elif step is None:
        price, quantity = _highest_candidate(book, ticks), supply
    elif excess <= 0:
        price, quantity = _lowest_candidate(book, ticks), supply + excess
        if excess == 0:
            price = max(price, min(reference, ticks.below(book.pivot)))
    elif excess == step.buys + step.sells:
        following = book.step_after(book.pivot)
        highest = ticks.below(following) if following else _highest_candidate(book, ticks)
        price, quantity = max(book.pivot, min(reference, highest)), supply + step.sells
    elif _buy_surplus_side_wins(book, step, ticks, reference):
        price, quantity = ticks.below(book.pivot), supply
    else:
        price, quantity = book.pivot, supply + excess - step.buys
    return (price, quantity) if quantity else _NO_TRADE


def _buy_surplus_side_wins(book: AuctionBook, step: Step, ticks: Ticks, reference: Price) -> bool:
    """Between the last price with a buy surplus and the first with a sell surplus."""
    if book.pivot == ticks.smallest:
        return False
    if book.excess != step.buys:
        return book.excess < step.buys  # it executes more
    if book.excess != step.sells:
        return book.excess < step.sells  # it leaves less over
    return reference < book.pivot


def _lowest_candidate(book: AuctionBook, ticks: Ticks) -> Price:
    price, step = book.steps.peekitem(0)
    lowest_order = ticks.below(price) if step.buys else price
    return max(ticks.below(lowest_order), ticks.smallest)


def _highest_candidate(book: AuctionBook, ticks: Ticks) -> Price:
    price, step = book.steps.peekitem(-1)
    return ticks.above(price) if step.sells else price


def explain(book: AuctionBook, ticks: Ticks, price: Price | None) -> tuple[int, str]:
    """Which step left one candidate, and why. Ties are always between neighbours."""
    if price is None:
        return 1, "no price lets any quantity trade"
    if not book.steps:
        return 0, "there is no limit order, so the base price is the one candidate"
    lowest, highest = _lowest_candidate(book, ticks), _highest_candidate(book, ticks)
    quantity, surplus = _outcome(book, price)
    neighbours = [p for p in (ticks.below(price), ticks.above(price)) if lowest <= p <= highest]
    rivals = [left for size, left in (_outcome(book, p) for p in neighbours) if size == quantity]
    if not rivals:
        return 1, f"no other price executes as much as {quantity}"
    tied = [left for left in rivals if abs(left) == abs(surplus)]
    if not tied:
        return 2, f"of the prices that execute {quantity}, it leaves the least over: {abs(surplus)}"
    tie = f"several prices execute {quantity} and leave {abs(surplus)} over"
    if surplus and -surplus not in tied:
        side, pick = ("buy", "highest") if surplus > 0 else ("sell", "lowest")
        return 3, f"{tie}, all on the {side} side, so the {pick} is taken"
    return 4, f"{tie}, and this one is nearest the base price"


def _outcome(book: Book, price: Price) -> tuple[int, int]:
    demand, supply = book.bids.quantity(price), book.asks.quantity(price)
    return min(demand, supply), demand - supply
