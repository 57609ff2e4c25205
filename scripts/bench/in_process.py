"""Measures of the engine alone, with every check on."""

import logging
import random
import time
from collections import deque
from collections.abc import Iterable, Sequence
from datetime import date
from datetime import time as clock
from functools import partial

from jpvenue.core import commands
from jpvenue.core.engine import Engine
from jpvenue.core.orders import Terms
from jpvenue.core.reference import Instrument, Participant, Trader
from jpvenue.core.units import YEN, instant
from jpvenue.markets import new_engine
from scripts.bench import flows
from scripts.bench.measure import Options, compare

_DAY = date(2026, 12, 21)
_NOW = instant(_DAY, clock(10))


def open_engine(market: str, reference: int) -> Engine:
    engine = new_engine()
    for command in (
        commands.AdmitParticipant(Participant("P1")),
        commands.AdmitTrader(Trader("S", "P1", market)),
        commands.ListInstrument(Instrument("7203", market, reference * YEN, lot=1)),
    ):
        engine.execute(command, _NOW)
    return engine


def rate(engine: Engine, flow: Sequence[commands.Command]) -> float:
    start = time.perf_counter()
    for command in flow:
        engine.execute(command, _NOW)
    return len(flow) / (time.perf_counter() - start)


def _ours(flow: Sequence[flows.Request]) -> float:
    """Like the others, it builds its own objects inside the timed loop."""
    execute, start = open_engine("pts", 2500).execute, time.perf_counter()
    for kind, number, previous, symbol, buying, quantity, yen in flow:
        if kind == "new":
            terms = Terms(symbol, "buy" if buying else "sell", quantity, yen * YEN)
            execute(commands.EnterOrder("S", str(number), terms), _NOW)
        else:
            execute(commands.CancelOrder("S", None, str(previous)), _NOW)
    return len(flow) / (time.perf_counter() - start)


def _pyorderbook(flow: Sequence[flows.Request]) -> float:
    import pyorderbook

    logging.disable()
    book, orders, start = pyorderbook.Book(), {}, time.perf_counter()
    for kind, number, previous, symbol, buying, quantity, yen in flow:
        if kind == "new":
            orders[number] = (pyorderbook.bid if buying else pyorderbook.ask)(symbol, yen, quantity)
            book.match(orders[number])
        elif orders[previous].quantity:
            book.cancel(orders[previous])
    return len(flow) / (time.perf_counter() - start)


def _liquibook(flow: Sequence[flows.Request], reporting: bool) -> float:
    import liquibook

    class Listener(liquibook.OrderListener):
        def hear(self, *details: object) -> None:
            heard.append(details)

        on_accept = on_reject = on_fill = on_cancel = on_cancel_reject = hear

    book, orders, heard, listener = liquibook.DepthOrderBook(), {}, deque(maxlen=10), Listener()
    if reporting:
        book.set_order_listener(listener)
    start = time.perf_counter()
    for kind, number, previous, _, buying, quantity, yen in flow:
        if kind == "new":
            orders[number] = liquibook.SimpleOrder(buying, yen, quantity)
            book.add(orders[number])
        else:
            book.cancel(orders[previous])
    return len(flow) / (time.perf_counter() - start)


def _cancel_cost(length: int, place: float) -> float:
    engine, terms = open_engine("pts", 2500), Terms("7203", "buy", 100, 2500 * YEN)
    rate(engine, [commands.EnterOrder("S", str(number), terms) for number in range(length)])
    some = length // 20
    first = int(place * (length - some))
    return 1e6 / rate(
        engine, [commands.CancelOrder("S", None, str(first + n)) for n in range(some)]
    )


def engine(options: Options) -> None:
    books = {
        "pyorderbook": _pyorderbook,
        "liquibook, telling Python of each event": partial(_liquibook, reporting=True),
        "liquibook, telling no one": partial(_liquibook, reporting=False),
        "jpvenue": _ours,
    }
    for title, flow in (
        (
            "100 prices, cancelling recent orders",
            flows.mixed(options.size(200_000), replaces=False),
        ),
        ("20 prices, cancelling any order", flows.deep(options.size(200_000))),
    ):
        contenders = {name: partial(run, flow) for name, run in books.items()}
        compare(f"In process, 60% new and 40% cancels: {title}", contenders, options.rounds)
    length, places = options.size(400_000), {"front": 0.0, "middle": 0.5, "back": 1.0}
    cancels = {name: partial(_cancel_cost, length, place) for name, place in places.items()}
    compare(f"A cancel in a queue of {length:,}", cancels, options.rounds, ["µs"])


def _orders(names: Iterable[int], overlapping: bool) -> list[commands.Command]:
    """Over all 3,000 prices within the limits. Unless overlapping, no order crosses another."""
    choose, flow = random.Random(1), []
    for name in names:
        side, sign = choose.choice([("buy", -1), ("sell", 1)])
        away = choose.randint(-1500, 1500) if overlapping else choose.randint(1, 1500)
        terms = Terms("7203", side, choose.randint(1, 50), (100_000 + sign * away * 10) * YEN)
        flow.append(commands.EnterOrder("S", str(name), terms))
    return flow


def auction(options: Options) -> None:
    count = options.size(100_000)

    def loaded(market: str) -> Engine:
        engine = open_engine(market, 100_000)
        rate(engine, _orders(range(count), overlapping=market == "start"))
        if len(engine.ledger.blotters["S"].open) != count:
            raise AssertionError("orders were rejected")
        return engine

    def entry(market: str) -> float:
        return rate(loaded(market), _orders(range(count, count * 3 // 2), market == "start"))

    def uncross() -> float:
        engine, start, at = loaded("start"), time.perf_counter(), instant(_DAY, clock(11, 30))
        while engine.is_behind(at):
            engine.execute(commands.AdvanceClock(), at)
        return time.perf_counter() - start

    entries = {
        "pts": lambda: entry("pts"),
        "start, with its indicative price": lambda: entry("start"),
    }
    compare(f"Order entry with {count:,} orders resting", entries, options.rounds)
    compare(f"A START auction of {count:,} orders", {"engine time": uncross}, options.rounds, ["s"])
