"""Shares a long drill between batches, each with its own seed, venues and process."""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

from scripts.drill.outcome import Outcome


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be 1 or more")
    return int(text)


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--batches", type=positive, default=1, help="how many share the work")
    parser.add_argument("--jobs", type=positive, default=1, help="how many batches run at a time")
    parser.add_argument("--seed", type=int, default=1, help="of the first batch")


def run(batch: Callable[[int, int], Outcome], failures: int, options: argparse.Namespace) -> int:
    """`batch` takes its share of the failures, and its seed. Returns the exit status."""
    count, total = min(options.batches, failures), Outcome()
    shares = [len(range(at, failures, count)) for at in range(count)]
    seeds = range(options.seed, options.seed + count)
    with ProcessPoolExecutor(options.jobs) as pool:
        for seed, outcome in zip(seeds, pool.map(batch, shares, seeds), strict=True):
            news = [*outcome.faults, *(f"kept {folder}" for folder in outcome.kept)]
            for line in news or [f"{outcome.failures.total()} rounds, no discrepancy"]:
                print(f"Seed {seed}: {line}", flush=True)
            total += outcome
    print(total)
    return 1 if total.faults else 0
