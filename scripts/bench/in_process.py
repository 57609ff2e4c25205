"""Measures of the engine alone, with every check on."""

import random
import time
from collections.abc import Iterable, Sequence
from datetime import date
from datetime import time as clock

from jpvenue.core import commands
from jpvenue.core.engine import Engine
from jpvenue.core.orders import Terms
from jpvenue.core.reference import Instrument, Participant, Trader
from jpvenue.core.units import YEN, instant
from jpvenue.markets import new_engine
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
