"""Runs each baseline beside the venue, alternating, and prints medians and ratios."""

import argparse
import os
import platform

from scripts.bench import gap, in_process, large, later_fix, operators, reports, testers, wire
from scripts.bench.measure import Options

MEASURES = {
    "throughput": wire.throughput,
    "latency": wire.latency,
    "versions": later_fix.versions,
    "subscribers": later_fix.subscribers,
    "gap": gap.gap,
    "replication": wire.replication,
    "engine": in_process.engine,
    "auction": in_process.auction,
    "scale": large.scale,
    "busy-day": large.busy_day,
    "searches": operators.searches,
    "console": operators.console,
    "reports": reports.reports,
    "closed-days": reports.closed_days,
    "days": large.days,
    "start": testers.start,
    "testers": testers.testers,
}

parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("measures", nargs="*", help=f"any of {', '.join(MEASURES)}; all if left out")
parser.add_argument("--rounds", type=int, default=3)
parser.add_argument("--scale", type=float, default=1.0, help="multiplies each workload's size")
parser.add_argument(
    "--against",
    metavar="DIR|REVISION",
    help="for `start`: another checkout, or a git revision, to run in turn with this one",
)
arguments = parser.parse_args()
if unknown := set(arguments.measures) - set(MEASURES):
    parser.error(f"there is no measure {unknown.pop()}")

print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
for name in arguments.measures or MEASURES:
    MEASURES[name](Options(arguments.rounds, arguments.scale, arguments.against))
