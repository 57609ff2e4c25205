"""Puts everything that happens in one order, and lets nothing out before it is stored."""

import asyncio
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import partial
from typing import Protocol, TypeVar

from msgspec.msgpack import Encoder

from jpvenue.core.commands import AdvanceClock, Command
from jpvenue.core.engine import Engine
from jpvenue.core.events import ORDER_FLOW, Event
from jpvenue.core.snapshot import take_snapshot
from jpvenue.core.units import NEVER, Instant
from jpvenue.errors import UsageError
from jpvenue.journal.concerns import add_concerns
from jpvenue.journal.records import Batch, Position, Step, Traffic, TrafficKind
from jpvenue.journal.store import Journal
from jpvenue.runtime.alarm import Alarm
from jpvenue.runtime.clock import Clock
from jpvenue.runtime.outages import Outages

_T = TypeVar("_T")
Action = Callable[[], object]
Publisher = Callable[[list[Step]], None]

_TURN_SECONDS = 0.02  # then the batch is committed and the sockets are served
_encode = Encoder().encode


class Sealable(Protocol):
    def seal(self) -> Position:
        """Queue this batch's messages for release, and say where they leave the stream."""


class Pacer:
    """Acts at times of its own, at which a move of the clock pauses. This one never acts."""

    due: Instant = NEVER

    def beat(self) -> None:
        """Do some of what is due. It is called again until `due` has moved on."""


class Sequencer:
    """Gateways `submit` jobs. A job runs with the engine up to date, and may `execute` commands.

    Jobs that are waiting run as one batch, which is committed once. Only then do the actions
    given to `after_commit` run. After any failure, nothing runs again.
    """

    def __init__(
        self, engine: Engine, journal: Journal, clock: Clock, last_batch: int, now: Instant
    ) -> None:
        self.engine = engine
        self.clock = clock
        self.now = now
        self.batch = Batch(last_batch + 1)
        self.publishers: list[Publisher] = []
        self.note_takers: list[Callable[[str, str], None]] = []  # told each one's stream and text
        self.pacer = Pacer()
        self.observers: list[Callable[[Batch], None]] = []  # told of each batch once it is out
        self._loop = asyncio.get_running_loop()
        self.failure: asyncio.Future[BaseException] = self._loop.create_future()
        self.journal = journal
        self._jobs: deque[Action] = deque()
        self._long_jobs: deque[Iterator[None]] = deque()
        self._awaited = 0  # long jobs whose batch is not stored yet
        self._touched: dict[Sealable, None] = {}
        self._releases: list[Action] = []
        self._snapshot_day = self._last_day = engine.ledger.day
        self._snapshot_wanted = False
        self._turn_is_coming = True  # until `start`
        self.stored_time = engine.ledger.now
        self._alarm = Alarm(clock, self.wake, partial(self.note, ""))
        self._outages = Outages(clock, partial(self.note, ""))

    @property
    def day(self) -> date:
        return self.engine.ledger.day

    @property
    def _is_held_back(self) -> bool:
        return bool(self._awaited) or self.journal.is_congested

    def start(self, prepare: Action) -> None:
        """Run `prepare` at the time where the journal left off, and only then follow the clock."""
        if self.day != date.min:
            self._outages.began(self.now)
        self.engine.reopen()
        while self.engine.is_behind(self.now):
            self._catch_up()
        prepare()
        self._loop.call_soon(self._turn)

    def submit(self, job: Action) -> None:
        self._jobs.append(job)
        self.wake()

    def submit_next(self, job: Action) -> None:
        """Ahead of every job that is waiting."""
        self._jobs.appendleft(job)
        self.wake()

    def run_inline(self, read: Action) -> None:
        """Call `read`. If the venue was idle, run what it submits now, not on the next pass."""
        if self._turn_is_coming:
            read()
            return
        self._turn_is_coming = True
        try:
            read()
        finally:
            self._turn()

    def submit_long(self, job: Iterator[None]) -> None:
        """Run this once the present batch is stored, and before any other job or timer.

        It may read that batch from the journal. Commits are allowed wherever it yields.
        """
        self._long_jobs.append(job)
        self._awaited += 1
        self.after_commit(self._count_stored)

    def _count_stored(self) -> None:
        self._awaited -= 1

    async def call(self, job: Callable[[], _T]) -> _T:
        """The job's result or its UsageError, once all that it did and saw is stored."""
        future: asyncio.Future[_T] = self._loop.create_future()

        def run() -> None:
            try:
                settle = partial(future.set_result, job())
            except UsageError as error:
                settle = partial(future.set_exception, error)
            self.after_commit(lambda: future.done() or settle())

        self.submit(run)
        return await future

    async def finish(self) -> None:
        """Store a snapshot, so that the next start has little to read."""

        def last_job() -> None:
            self._snapshot_wanted = True
            self.execute(AdvanceClock())

        await self.call(last_job)

    def execute(self, command: Command) -> list[Event]:
        return self.execute_all((command,))[0].events

    def execute_all(self, commands: Iterable[Command]) -> list[Step]:
        """Each publisher hears of a run of them at once, which is much quicker than each in turn.

        News of anything but orders ends a run, since a publisher may look up how things stand.
        """
        execute, now, steps, published = self.engine.execute, self.now, [], 0
        for command in commands:
            steps.append(Step(now, command, happened := execute(command, now)))
            if not ORDER_FLOW.issuperset(map(type, happened)):
                self._publish(steps[published:])
                published = len(steps)
        if published < len(steps):
            self._publish(steps[published:])
        return steps

    def _publish(self, steps: list[Step]) -> None:
        self.batch.steps += steps
        add_concerns(self.batch.concerns, steps, self.engine.ledger.day)
        for publish in self.publishers:
            publish(steps)

    def note(self, stream: str, text: str, kind: TrafficKind = "session") -> None:
        data = text.encode(errors="backslashreplace")
        self.record(Traffic(stream, kind, data))
        for take in self.note_takers:
            take(stream, data.decode())

    def record(self, traffic: Traffic) -> None:
        self.batch.traffic.append(traffic)
        self.wake()

    def keep(self, position: Position) -> None:
        """Store a setting with this batch."""
        others = (each for each in self.batch.positions if each.stream != position.stream)
        self.batch.positions = [*others, position]
        self.wake()

    def touch(self, stream: Sealable) -> None:
        self._touched[stream] = None
        self.wake()

    def after_commit(self, action: Action) -> None:
        self._releases.append(action)
        self.wake()

    def wake(self) -> None:
        if not self._turn_is_coming:
            self._turn_is_coming = True
            self._loop.call_soon(self._turn)

    def fail(self, error: BaseException) -> None:
        if not self.failure.done():
            self.failure.set_result(error)

    async def store_instead(self, batch: Batch) -> None:
        """After a failure: drop the batch in hand, and store this one in its place."""
        if self._last_day != date.min:
            batch.id, batch.day, batch.time = self.batch.id, self._last_day, self.stored_time
            batch.wall, batch.changes, stored = time.time_ns(), b"", asyncio.Event()
            self.journal.append(batch, None, stored.set)
            await stored.wait()

    def _turn(self) -> None:
        if self.failure.done():
            return
        try:
            unfinished = self._work_until(time.monotonic() + _TURN_SECONDS)
            self._commit()
        except Exception as error:
            self.fail(error)
            return
        self._turn_is_coming = False
        batch = self.batch
        waiting = (self._jobs or self._long_jobs) and not self._is_held_back
        if unfinished or waiting or batch.traffic or self._touched or self._releases:
            self.wake()
        elif self.clock.mode != "manual":
            self._alarm.set(min(self.engine.ledger.due, self.pacer.due), self.now)

    def _work_until(self, deadline: float) -> bool:
        """True if there may be more to do."""
        while time.monotonic() < deadline:
            self._follow_clock()
            if self._is_held_back:
                return False
            if self._long_jobs:
                if next(self._long_jobs[0], self) is self:
                    self._long_jobs.popleft()
            elif self.engine.is_behind(self.now):
                self._catch_up()
            elif self.now >= self.pacer.due:
                self.pacer.beat()
            elif self._jobs:
                self._jobs.popleft()()
            else:
                return False
        return True

    def _follow_clock(self) -> None:
        self._outages.watch(reading := self.clock.now())
        self.now = max(self.now, self._outages.back_at, min(reading, self.pacer.due))

    def _catch_up(self) -> None:
        """A batch to itself, so that no batch holds two days."""
        self._commit()
        self.execute(AdvanceClock(self._outages.back_at))
        self._commit()

    def _commit(self) -> None:
        batch, engine = self.batch, self.engine
        if not (batch.steps or batch.traffic or batch.positions or self._touched):
            if self._releases:  # answers to questions that changed nothing
                releases, self._releases = self._releases, []
                self.journal.when_stored(partial(self._release, None, releases))
            return
        batch.positions += [stream.seal() for stream in self._touched]
        batch.day, batch.wall = self.day, time.time_ns()
        reached = engine.ledger.now if engine.is_behind(self.now) else self.now
        batch.time = self.stored_time = max(self.stored_time, reached)
        batch.changes = _encode(engine.take_changes()) if batch.steps else b""
        self._last_day, snapshot = batch.day, None
        if (self._snapshot_wanted or batch.day != self._snapshot_day) and not engine.is_mid_work:
            snapshot = take_snapshot(engine)
            self._snapshot_wanted, self._snapshot_day = False, batch.day
        releases, self._releases, self._touched = self._releases, [], {}
        self.batch = Batch(batch.id + 1)
        self.journal.append(batch, snapshot, partial(self._release, batch, releases))

    def _release(self, batch: Batch | None, releases: list[Action]) -> None:
        for release in releases:
            release()
        if batch is not None:
            for observe in self.observers:
                observe(batch)
        self.wake()  # for work that was held back
