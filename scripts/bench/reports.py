"""Times each report, as a whole command, on stored days of a million trades."""

import itertools
import random
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from datetime import time as clock
from pathlib import Path
from statistics import median

import msgspec

from jpvenue.core import commands
from jpvenue.core.events import CommandRefused, OrderRejected
from jpvenue.core.orders import Side, Terms
from jpvenue.core.reference import Instrument, Participant, Trader
from jpvenue.core.units import MINUTE, YEN, Instant, instant
from jpvenue.journal.records import Batch, Step, Traffic
from jpvenue.journal.store import LocalJournal
from jpvenue.markets import new_engine
from jpvenue.runtime.indexing import index
from scripts.bench.measure import Options, command_seconds

_DAY = date(2026, 12, 21)
_FORMS = ("table", "csv", "json")
_MESSAGE = Traffic("fix:P0", "out", bytes(200))  # as long as a FIX order or report
Script = Iterable[tuple[Instant, commands.Command]]


def reports(options: Options) -> None:
    count = options.size(1_000_000)
    for market, script, names in (
        ("pts", share_day, ("trades", "clearing", "market", "pts-export", "fees", "surveillance")),
        ("START", token_day, ("settlement", "market", "fees", "surveillance")),
    ):
        print(f"\nReports on {count:,} {market} trades: median (and longest) seconds", flush=True)
        with tempfile.TemporaryDirectory(prefix="jpvenue-reports-") as folder:
            if (made := store(Path(folder), script(count))) != count:
                raise AssertionError(f"the day has {made} trades")
            times: dict[tuple[str, str], list[float]] = defaultdict(list)
            for _, name, form in itertools.product(range(options.rounds), names, _FORMS):
                took = command_seconds(Path(folder), "report", name, "--format", form)
                times[name, form].append(took)
        for name in names:
            cells = (
                f"{form} {median(times[name, form]):4.1f} ({max(times[name, form]):4.1f})"
                for form in _FORMS
            )
            print(f"  {name:16}{'   '.join(cells)}", flush=True)


def share_day(trades: int) -> Script:
    """Each order moves a quote, and each trade is evidence in three surveillance alerts."""
    symbols, choose = [str(1000 + number) for number in range(100)], random.Random(1)
    yield from _opening("pts", ["P0"], symbols)
    for number, now in enumerate(_spread(trades, clock(9), 6 * 60)):
        symbol, price = choose.choice(symbols), choose.randint(2450, 2550) * YEN
        yield now, _order("P0", "sell", number, symbol, price)
        yield now + 10**6, _order("P0", "buy", number, symbol, price)


def token_day(trades: int) -> Script:
    members, choose = [f"P{number}" for number in range(10)], random.Random(1)
    symbols = [f"ST{number:02}" for number in range(20)]
    yield from _opening("start", members, symbols)
    times = (*_spread(trades // 2, clock(10), 80), *_spread(trades - trades // 2, clock(12), 170))
    for number, now in enumerate(times):
        symbol = choose.choice(symbols)
        for side in ("sell", "buy"):
            yield now, _order(choose.choice(members), side, number, symbol, 2500 * YEN)
    yield instant(_DAY, clock(15)), commands.AdvanceClock()


def store(folder: Path, script: Script) -> int:
    """One commit for each command, as when no client pipelines. Returns the count of trades."""
    engine, batches = new_engine(), itertools.count(1)

    def commit(now: Instant, command: commands.Command) -> None:
        happened = engine.execute(command, now)
        if any(isinstance(event, OrderRejected | CommandRefused) for event in happened):
            raise AssertionError(happened)
        steps, traffic = [Step(now, command, happened)], [_MESSAGE] * (1 + len(happened))
        batch = Batch(next(batches), _DAY, now, now, steps, traffic)
        batch.changes = msgspec.msgpack.encode(engine.take_changes())
        index(batch, happened, _DAY)
        journal.append(batch, None, lambda: None)

    with closing(LocalJournal(folder, "process")) as journal:
        for now, command in script:
            while engine.is_behind(now):
                commit(now, commands.AdvanceClock())
            commit(now, command)
    return len(engine.ledger.trades)


def _opening(market: str, members: list[str], symbols: list[str]) -> Script:
    now = instant(_DAY, clock(8))
    for member in members:
        yield now, commands.AdmitParticipant(Participant(member))
        yield now, commands.AdmitTrader(Trader(member, member, market))
    for symbol in symbols:
        yield now, commands.ListInstrument(Instrument(symbol, market, 2500 * YEN))


def _order(member: str, side: Side, number: int, symbol: str, price: int) -> commands.Command:
    return commands.EnterOrder(member, f"{side}-{number}", Terms(symbol, side, 100, price))


def _spread(count: int, start: clock, minutes: int) -> Iterator[Instant]:
    first = instant(_DAY, start)
    return (first + minutes * MINUTE * number // count for number in range(count))
