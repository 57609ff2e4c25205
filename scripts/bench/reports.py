"""Times the reports on stored days of a million trades, and on a month of closed days."""

import itertools
import random
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import closing
from datetime import date
from datetime import time as clock
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import median

import msgspec

from jpvenue.core import commands
from jpvenue.core.calendar import Calendar
from jpvenue.core.events import CommandRefused, OrderRejected
from jpvenue.core.orders import Side, Terms
from jpvenue.core.policy import Fees, Policy
from jpvenue.core.reference import Instrument, Participant, Trader
from jpvenue.core.snapshot import take_snapshot
from jpvenue.core.units import MINUTE, YEN, Instant, instant
from jpvenue.journal.concerns import add_concerns
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Batch, Step, Traffic
from jpvenue.journal.store import LocalJournal
from jpvenue.markets import new_engine
from jpvenue.posttrade.summary_files import SummaryFiles
from jpvenue.testing import Venue
from scripts.bench.measure import Options, command_seconds, seconds

_DAY = date(2026, 12, 21)
_FORMS = ("table", "csv", "json")
_MESSAGE = Traffic("fix:P0", "out", bytes(200))  # as long as a FIX order or report
_MEMBERS = [f"P{number}" for number in range(10)]
_TOKENS = [f"ST{number:02}" for number in range(20)]
_TOKEN_VENUE = {
    "participants": [{"id": each} for each in _MEMBERS],
    "sessions": [{"id": each, "participant": each, "market": "start"} for each in _MEMBERS],
    "instruments": [
        {"symbol": each, "market": "start", "reference_price": 2500} for each in _TOKENS
    ],
}
_FEES = Fees({"start": Decimal(5)}, settlement_basis_points=Decimal(1))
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


def closed_days(options: Options) -> None:
    """`fees` is a whole command. The verbs are calls to a running venue."""
    days = [Calendar().shift(date(2026, 11, 30), number) for number in range(1, 22)]
    print(f"\n{len(days) - 1} closed days of START trades in one month: seconds", flush=True)
    for count in (options.size(1500), 10 * options.size(1500)):
        with tempfile.TemporaryDirectory(prefix="jpvenue-reports-") as folder:
            store(data := Path(folder), token_month(count, days))
            with Venue(_TOKEN_VENUE, data) as venue:
                making = seconds(partial(_await_summaries, data))
                quick = [_closed_day_times(venue, day) for day in days[: options.rounds]]
                shutil.rmtree(data / "summaries", ignore_errors=True)
                in_full = _closed_day_times(venue, days[-2])
        print(f"  {count:,} trades a day, which a starting venue summarized in {making:.1f}")
        for name, full in in_full.items():
            took = median(each[name] for each in quick)
            print(f"    {name:24}{took:6.3f}   with no summaries {full:6.3f}", flush=True)


def _closed_day_times(venue: Venue, day: date) -> dict[str, float]:
    """`fees` comes last, since it makes any summary that is missing."""
    return {
        "confirm, for one day": seconds(partial(venue.ctl, "confirm", str(day))),
        "obligations, for all": seconds(partial(venue.ctl, "obligations", participant="P0")),
        "report fees": command_seconds(venue.data, "report", "fees"),
    }


def _await_summaries(data: Path) -> None:
    with JournalReader(data) as reader:
        files = SummaryFiles(reader, reader.days())
        for day in files.closed_days:
            while files.is_wanted(day):
                time.sleep(0.05)


def share_day(trades: int) -> Script:
    """Each order moves a quote, and each trade is evidence in three surveillance alerts."""
    symbols, choose = [str(1000 + number) for number in range(100)], random.Random(1)
    yield from _opening("pts", ["P0"], symbols, _DAY)
    for number, now in enumerate(_spread(trades, instant(_DAY, clock(9)), 6 * 60)):
        symbol, price = choose.choice(symbols), choose.randint(2450, 2550) * YEN
        yield now, _order("P0", "sell", number, symbol, price)
        yield now + 10**6, _order("P0", "buy", number, symbol, price)


def token_day(trades: int, day: date = _DAY) -> Script:
    choose = random.Random(1)
    yield from _opening("start", _MEMBERS, _TOKENS, day)
    morning = _spread(trades // 2, instant(day, clock(10)), 80)
    afternoon = _spread(trades - trades // 2, instant(day, clock(12)), 170)
    for number, now in enumerate((*morning, *afternoon)):
        symbol = choose.choice(_TOKENS)
        for side in ("sell", "buy"):
            yield now, _order(choose.choice(_MEMBERS), side, number, symbol, 2500 * YEN)
    yield instant(day, clock(15)), commands.AdvanceClock()


def token_month(trades: int, days: list[date]) -> Script:
    """Its last day stays open, and has no trades."""
    yield instant(days[0], clock(8)), commands.SetPolicy(Policy(_FEES))
    for day in days:
        yield from token_day(trades if day < days[-1] else 0, day)


def store(folder: Path, script: Script) -> int:
    """One commit for each command, as when no client pipelines. Counts the last day's trades."""
    engine, batches = new_engine(), itertools.count(1)

    def commit(now: Instant, command: commands.Command) -> None:
        before, happened = engine.ledger.day, engine.execute(command, now)
        day = engine.ledger.day
        if any(isinstance(event, OrderRejected | CommandRefused) for event in happened):
            raise AssertionError(happened)
        steps, traffic = [Step(now, command, happened)], [_MESSAGE] * (1 + len(happened))
        batch = Batch(next(batches), day, now, now, steps, traffic)
        batch.changes = msgspec.msgpack.encode(engine.take_changes())
        add_concerns(batch.concerns, batch.steps, day)
        journal.append(batch, take_snapshot(engine) if day != before else None, lambda: None)

    with closing(LocalJournal(folder, "process")) as journal:
        for now, command in script:
            while engine.is_behind(now):
                commit(now, commands.AdvanceClock())
            commit(now, command)
    return len(engine.ledger.trades)


def _opening(market: str, members: list[str], symbols: list[str], day: date) -> Script:
    now = instant(day, clock(8))
    for member in members:
        yield now, commands.AdmitParticipant(Participant(member))
        yield now, commands.AdmitTrader(Trader(member, member, market))
    for symbol in symbols:
        yield now, commands.ListInstrument(Instrument(symbol, market, 2500 * YEN))


def _order(member: str, side: Side, number: int, symbol: str, price: int) -> commands.Command:
    return commands.EnterOrder(member, f"{side}-{number}", Terms(symbol, side, 100, price))


def _spread(count: int, first: Instant, minutes: int) -> Iterator[Instant]:
    return (first + minutes * MINUTE * number // count for number in range(count))
