"""Measures over sockets, against the bare QuickFIX acceptor."""

from collections.abc import Callable
from functools import partial
from typing import Any

from scripts.bench import flows
from scripts.bench.bare_acceptor import bare_acceptor
from scripts.bench.load import FixLoad, Load, OuchLoad
from scripts.bench.measure import Options, compare, venue
from scripts.drill.cluster import Cluster


def _contenders(run: Callable[[Load], Any]) -> dict[str, Callable[[], Any]]:
    def bare() -> Any:
        with bare_acceptor() as port:
            return run(FixLoad(port))

    def fix(durability: str) -> Any:
        with venue(durability) as running:
            return run(FixLoad(running.ports["fix"]))

    def ouch() -> Any:
        with venue(listen={"ouch": 0, "itch": 0}) as running:
            return run(OuchLoad(running.ports["ouch"]))

    return {
        "bare QuickFIX acceptor": bare,
        "FIX, durability: process": partial(fix, "process"),
        "FIX, durability: disk": partial(fix, "disk"),
        "OUCH with ITCH, durability: process": ouch,
    }


def throughput(options: Options) -> None:
    for title, make in (("Resting orders", flows.resting), ("Mixed flow", flows.mixed)):
        flow = make(options.size(100_000))
        contenders = _contenders(partial(Load.throughput, flow=flow))
        compare(f"{title}, one pipelined session", contenders, options.rounds)


def latency(options: Options) -> None:
    contenders = _contenders(partial(Load.round_trip, flow=flows.resting(options.size(20_000))))
    units = ("µs p50", "p99", "p99.9")
    compare("Round trip, one order at a time", contenders, options.rounds, units)


def replication(options: Options) -> None:
    flow = flows.resting(options.size(100_000))

    def alone() -> float:
        with venue("disk") as running:
            return FixLoad(running.ports["fix"]).throughput(flow)

    def paired() -> float:
        with Cluster() as cluster, venue(**cluster.config) as first, venue(**cluster.config):
            return FixLoad(first.ports["fix"]).throughput(flow)

    contenders = {"one venue, durability: disk": alone, "primary, standby and 3 NATS nodes": paired}
    compare("Resting FIX orders", contenders, options.rounds)
