"""Prometheus metrics. Counters start again with the process."""

import time
from collections import Counter
from collections.abc import Iterator

from prometheus_client import CollectorRegistry, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from jpvenue.core import events
from jpvenue.core.units import SECOND
from jpvenue.journal.records import Batch
from jpvenue.ops.desk import Desk

_COUNTED: dict[type, str] = {
    events.OrderAccepted: "orders_accepted",
    events.OrderReplaced: "orders_replaced",
    events.OrderCanceled: "orders_canceled",
    events.Traded: "trades",
}
_REJECTIONS = (events.OrderRejected, events.ChangeRejected)
_TALLY_EVERY = 64
_COMMIT_BUCKETS = (0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1)


class Metrics(Collector):
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._events: Counter[type] = Counter()
        self._rejections: Counter[str] = Counter()
        self._untallied: list[tuple[Batch, int]] = []
        self._registry = CollectorRegistry()
        self._registry.register(self)
        ProcessCollector(registry=self._registry)
        self._commits = Histogram(
            "jpvenue_commit_seconds",
            "From sealing a batch to releasing its replies",
            buckets=_COMMIT_BUCKETS,
            registry=self._registry,
        )
        desk.sequencer.observers.append(self._observe)

    def render(self) -> bytes:
        self._tally()
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        desk = self._desk
        for kind, name in _COUNTED.items():
            yield CounterMetricFamily(f"jpvenue_{name}", name.replace("_", " "), self._events[kind])
        rejections = CounterMetricFamily("jpvenue_rejections", "Requests rejected", labels=["code"])
        for code, count in self._rejections.items():
            rejections.add_metric([code], count)
        connected = GaugeMetricFamily("jpvenue_session_connected", "Logged on", labels=["session"])
        for session in desk.config.sessions:
            connected.add_metric([session.id], bool(desk.gateways.connections_of(session)))
        resting = GaugeMetricFamily("jpvenue_open_orders", "Open orders", labels=["session"])
        for name, blotter in desk.engine.ledger.blotters.items():
            resting.add_metric([name], len(blotter.open))
        yield from (rejections, connected, resting)
        now = desk.sequencer.clock.now() / SECOND
        yield GaugeMetricFamily("jpvenue_clock_seconds", "Venue time, as Unix time", now)

    def _observe(self, batch: Batch) -> None:
        """Small batches are tallied together, to keep this out of a lone order's round trip."""
        self._untallied.append((batch, time.time_ns()))
        if len(self._untallied) * (len(batch.steps) + 1) > _TALLY_EVERY:
            self._tally()

    def _tally(self) -> None:
        released, self._untallied = self._untallied, []
        for batch, wall in released:
            self._commits.observe((wall - batch.wall) / SECOND)
        happened = [e for batch, _ in released for step in batch.steps for e in step.events]
        kinds = list(map(type, happened))
        self._events.update(kinds)
        if any(kind in kinds for kind in _REJECTIONS):
            self._rejections.update(e.problem.code for e in happened if isinstance(e, _REJECTIONS))
