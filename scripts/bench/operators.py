"""What an operator waits for, and what their console costs the venue. Needs Linux and chromium."""

import shutil
import time
from pathlib import Path
from statistics import median

from jpvenue.testing import FixClient, Venue
from scripts.bench import flows
from scripts.bench.large import fill
from scripts.bench.load import FixLoad
from scripts.bench.measure import Options, command_seconds, venue

_SYMBOLS = [str(1000 + number) for number in range(4000)]
_LISTED = [{"symbol": each, "reference_price": 2500, "name": f"見本{each}"} for each in _SYMBOLS]
_SESSIONS = [{"id": name, "participant": "P1"} for name in ("FIX0", "QUIET")]
_PARTS = 100
_TABS = 3
_WATCHED_SECONDS = 20
_SEARCHES = (
    "--clordid order-77",
    "--order-id {middle}",
    "--exec-id {middle}",
    "--match-id 1",
    "--rejects",
    "--session QUIET",
    "--symbol 1500",
    "--type Logon",
    "--waiting",
    "--last 100",
)


def searches(options: Options) -> None:
    """Through the day, a quiet session trades once and is rejected once for each hundredth."""
    count = options.size(1_000_000)
    print(f"\n`logs` on a day of {count:,} orders in 4,000 instruments: median seconds")
    with venue(instruments=_LISTED, sessions=_SESSIONS) as running:
        load, quiet = FixLoad(running.ports["fix"]), running.fix("QUIET")
        for first in range(1, count, count // _PARTS):
            fill(load, flows.resting(count // _PARTS, _SYMBOLS, first))
            _trade_and_slip(quiet)
        for search in _SEARCHES:
            words = ["logs", *search.format(middle=count // 2).split()]
            took = median(command_seconds(running.data, *words) for _ in range(options.rounds))
            print(f"  {' '.join(words):38}{took:10.2f}", flush=True)


def _trade_and_slip(client: FixClient) -> None:
    for side, price in (("buy", 2500), ("sell", 2500), ("buy", 9999)):
        client.order(_SYMBOLS[0], side, 100, price)


def console(options: Options) -> None:
    from playwright.sync_api import sync_playwright

    print(f"\nThe venue's share of a core, with {_TABS} tabs open on 4,000 instruments")
    with venue(instruments=_LISTED, sessions=_SESSIONS) as running, sync_playwright() as playwright:
        fill(FixLoad(running.ports["fix"]), flows.resting(options.size(100_000), _SYMBOLS))
        for _ in range(_PARTS):
            _trade_and_slip(quiet := running.fix("QUIET"))
            quiet.logout()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name in ("", "market", "orders", "sessions", "notices"):
            tabs = [browser.new_page() for _ in range(_TABS if name else 0)]
            for tab in tabs:
                tab.goto(f"{running.console_url}#{name}")
            time.sleep(2)
            before = _processor_seconds(running)
            time.sleep(_WATCHED_SECONDS)
            share = (_processor_seconds(running) - before) / _WATCHED_SECONDS
            print(f"  {name or 'no tab':38}{share:10.2%}", flush=True)
            for tab in tabs:
                tab.close()


def _processor_seconds(running: Venue) -> float:
    return int(Path(f"/proc/{running.pid}/schedstat").read_text().split()[0]) / 1e9
