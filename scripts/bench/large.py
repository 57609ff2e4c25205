"""Measures of a large or long-lived venue. Memory is read from /proc, so they need Linux."""

import threading
import time
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from jpvenue.core.calendar import Calendar
from jpvenue.testing import FixClient, Venue
from scripts.bench import flows
from scripts.bench.flows import Request
from scripts.bench.load import FixLoad, Load
from scripts.bench.measure import Options, compare, seconds, venue

_POUR = 50_000  # at a time, so that SendingTime stays fresh


def mib(running: Venue, which: str = "VmHWM") -> float:
    lines = Path(f"/proc/{running.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(which)) / 1024


def fill(load: Load, flow: Sequence[Request]) -> None:
    for start in range(0, len(flow), _POUR):
        load.throughput(flow[start : start + _POUR])


def _sessions(count: int) -> list[dict[str, str]]:
    return [{"id": f"FIX{number}", "participant": "P1"} for number in range(count)]


def scale(options: Options) -> None:
    def run(instruments: int, sessions: int, orders: int) -> tuple[float, float]:
        symbols = [str(1000 + number) for number in range(instruments)]
        listed = [{"symbol": symbol, "reference_price": 2500} for symbol in symbols]
        with venue(instruments=listed, sessions=_sessions(sessions)) as running:
            loads = [FixLoad(running.ports["fix"], f"FIX{number}") for number in range(sessions)]
            for number, load in enumerate(loads):
                fill(load, flows.resting(orders // sessions, symbols, number * orders + 1))
            each = options.size(200_000) // sessions
            mixes = (flows.mixed(each, symbols, (sessions + n) * orders) for n in range(sessions))
            pours = [
                threading.Thread(target=load.pour, args=load.prepare(mix))
                for load, mix in zip(loads, mixes, strict=True)
            ]
            took = seconds(lambda: [[t.start() for t in pours], [t.join() for t in pours]])
            return each * sessions / took, mib(running)

    sizes = [(400, 10, options.size(100_000)), (4000, 100, options.size(1_000_000))]
    contenders = {"{:,} books, {} sessions, {:,} open".format(*s): partial(run, *s) for s in sizes}
    compare(
        "Mixed flow from every session at once", contenders, options.rounds, ("a second", "MiB")
    )


def _longest_wait(running: Venue, work: Callable[[], object]) -> float:
    """How long another session waits for a TestRequest's answer, at worst, while `work` runs."""
    with FixClient("FIX1", timeout=120) as bystander:
        bystander.logon(running.host, running.ports["fix"], reset=True, heartbeat=1)
        worker, worst = threading.Thread(target=work), 0.0
        worker.start()
        while worker.is_alive():
            worst = max(worst, seconds(bystander.drain))
            time.sleep(0.02)
        return worst


def busy_day(options: Options) -> None:
    """One run: building the day takes most of a minute."""
    count = options.size(1_000_000)
    print(f"\nA day of {count:,} open FIX orders ({2 * count:,} messages), in seconds")
    with venue(sessions=_sessions(2)) as running:
        fill(FixLoad(running.ports["fix"]), flows.resting(count))
        running.kill()

        def resend() -> None:
            load = FixLoad(running.ports["fix"], first_number=_next_in(running))
            load.line.sendall(load.message("2", "7=1|16=0|"))
            load.read_until(b"\x0111=order-%d\x01" % count)

        for name, measure in {
            "restart after a kill": partial(seconds, running.start),
            "worst heartbeat in a full resend": partial(_longest_wait, running, resend),
            "worst heartbeat in a log query": partial(
                _longest_wait, running, partial(running.ctl, "logs", rejects=True)
            ),
            "worst heartbeat in mass expiry": partial(
                _longest_wait, running, partial(running.ctl, "clock", time="16:00")
            ),
        }.items():
            print(f"  {name:38}{measure():10.2f}", flush=True)


def _next_in(running: Venue) -> int:
    return running.ctl("sessions")[0]["next_in"]


def days(options: Options) -> None:
    count, day, sizes = options.size(100_000), date(2026, 12, 21), []
    with venue() as running:
        for _ in range(6):
            load = FixLoad(running.ports["fix"])
            fill(load, flows.mixed(count))
            sizes.append(f"{mib(running, 'VmRSS'):.0f}")
            day = Calendar().shift(day, 1)
            running.ctl("clock", time=f"{day}T10:00:00")
    print(f"\nMiB after each day of {count:,} mixed requests: {', '.join(sizes)}")
