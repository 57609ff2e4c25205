"""Runs contenders in turn, and prints their medians and ratios."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from jpvenue.testing import Venue


@dataclass(frozen=True)
class Options:
    rounds: int
    scale: float
    against: str | None = None  # another checkout, or a git revision

    def size(self, count: int) -> int:
        return max(200, int(count * self.scale))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def command_seconds(data: Path, *words: str) -> float:
    """A whole `jpvenue` command on a data folder, with its output discarded."""
    command, nowhere = [sys.executable, "-m", "jpvenue", *words, "--data", data], subprocess.DEVNULL
    return seconds(partial(subprocess.run, command, stdout=nowhere, stderr=nowhere, check=True))


def compare(
    title: str,
    contenders: Mapping[str, Callable[[], float | Sequence[float]]],
    rounds: int,
    units: Sequence[str] = ("a second",),
) -> None:
    """The first contender is the baseline. Each returns one figure for each unit."""
    samples: dict[str, list[Sequence[float]]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, run in contenders.items():
            result = run()
            samples[name].append(result if isinstance(result, Sequence) else [result])
    medians = {n: [statistics.median(c) for c in zip(*s, strict=True)] for n, s in samples.items()}
    baseline = next(iter(medians.values()))
    print(f"\n{title}")
    for name, figures in medians.items():
        cells = (
            f"{figure:>10,.{0 if figure >= 100 else 2}f} {unit} ({figure / base:.2f}x)"
            for figure, base, unit in zip(figures, baseline, units, strict=True)
        )
        print(f"  {name:42}{'  '.join(cells)}", flush=True)


def venue(durability: str = "process", **more: Any) -> Venue:
    """Every check is on, and the clock runs. The session limits are set out of the way."""
    config = {
        "listen": {"fix": 0, "http": 0},
        "clock": {"mode": "running", "start": "2026-12-21T10:00:00"},
        "durability": durability,
        "limits": {"messages_per_second": 10**7, "open_orders": 10**7, "silence_seconds": 600},
        "participants": [{"id": "P1"}],
        "sessions": [
            {"id": "FIX0", "participant": "P1"},
            {"id": "OUCH0", "protocol": "ouch", "participant": "P1"},
        ],
        "instruments": [{"symbol": "7203", "reference_price": 2500, "listed_shares": 10**9}],
    }
    return Venue(config | more)
