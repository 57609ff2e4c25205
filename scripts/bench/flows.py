"""Seeded workloads, independent of the protocol that carries them."""

import random
from collections.abc import Sequence
from typing import Literal, NamedTuple


class Request(NamedTuple):
    kind: Literal["new", "cancel", "replace"]
    id: int
    previous: int
    symbol: str
    buying: bool
    quantity: int
    yen: int


def resting(count: int, symbols: Sequence[str] = ("7203",), first: int = 1) -> list[Request]:
    """Orders over 100 prices that never trade: one report each."""
    choose, flow = random.Random(first), []
    for number in range(first, first + count):
        buying, away = choose.random() < 0.5, choose.randint(1, 50)
        yen = 2500 - away if buying else 2500 + away
        flow.append(Request("new", number, 0, choose.choice(symbols), buying, 100, yen))
    return flow


def mixed(
    count: int, symbols: Sequence[str] = ("7203",), first: int = 1, replaces: bool = True
) -> list[Request]:
    """50% new and resting, 10% new and trading, 30% cancels, and 10% replaces or more cancels."""
    choose, flow, live = random.Random(first), [], []
    for order in resting(count, symbols, first):
        dice = choose.random()
        if dice < 0.1:
            flow.append(order._replace(yen=2550 if order.buying else 2450))
        elif dice < 0.6 or not live:
            flow.append(order)
            live.append(order)
        else:
            # From the later orders, so that few have traded away.
            old = live.pop(choose.randrange(max(0, len(live) - 50), len(live)))
            change = old._replace(id=order.id, previous=old.id)
            if dice < 0.9 or not replaces:
                flow.append(change._replace(kind="cancel"))
            else:
                flow.append(change._replace(kind="replace", quantity=old.quantity + 100))
                live.append(flow[-1])
    return flow


def deep(count: int) -> list[Request]:
    """60% new orders, of which a few trade, and 40% cancels from anywhere in the long queues."""
    choose, flow, live = random.Random(1), [], []
    for order in resting(count):
        if live and choose.random() < 0.4:
            old = live.pop(choose.randrange(len(live)))
            flow.append(old._replace(kind="cancel", id=order.id, previous=old.id))
        else:
            away = choose.randint(0, 10)
            flow.append(order._replace(yen=2500 - away if order.buying else 2500 + away))
            live.append(flow[-1])
    return flow
