"""A venue's life: recover, configure, serve, and stop."""

import asyncio
import gc
import signal
from collections.abc import Callable, Coroutine
from contextlib import AbstractAsyncContextManager, ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jpvenue.config.load import start_time
from jpvenue.config.reference import changes, check_no_order_is_orphaned
from jpvenue.config.schema import Config
from jpvenue.core.engine import Engine
from jpvenue.core.events import CommandRefused
from jpvenue.core.units import Instant, instant, japan_time
from jpvenue.errors import UsageError, VenueError
from jpvenue.gateways.group import Gateways
from jpvenue.journal.records import Batch
from jpvenue.journal.recovery import Progress, recover
from jpvenue.journal.store import LocalJournal
from jpvenue.markets import new_engine
from jpvenue.ops import endpoints
from jpvenue.ops.desk import Desk
from jpvenue.runtime.clock import Clock
from jpvenue.runtime.sequencer import Sequencer
from jpvenue.server import sockets, tls
from jpvenue.server.ports import open_ports

_GOODBYE_SECONDS = 1.0  # for clients to answer a Logout


@dataclass
class Audience:
    """How the venue talks to whoever started it."""

    recovering: Progress
    ready: Callable[[Desk, endpoints.Endpoints], None]
    stored: Callable[[Batch], None] | None = None


async def run(config: Config, folder: Path, audience: Audience) -> None:
    """Returns after SIGINT or SIGTERM. Raises whatever else stopped the venue."""
    stop = asyncio.Event()
    # Now, since importing QuickFIX resets SIGINT.
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    secured = tls.contexts(config)
    with ExitStack() as opened:
        journal = LocalJournal(folder, synced=config.durability == "disk")
        opened.callback(journal.close)
        endpoints.withdraw(folder)
        listeners = sockets.bind_all(config.listen, opened)
        engine = new_engine()
        reached = recover(journal.reader, engine, audience.recovering)
        check_no_order_is_orphaned(config, engine)
        desk = _assemble(config, journal, engine, reached)
        opened.callback(desk.gateways.close)
        opened.callback(endpoints.withdraw, folder)
        if audience.stored is not None:
            desk.sequencer.observers.append(audience.stored)
        ports = open_ports(desk, listeners, secured)
        await _until_failure(desk.sequencer, _serve(desk, ports, audience, stop))


def _assemble(config: Config, journal: LocalJournal, engine: Engine, reached: Instant) -> Desk:
    start = start_time(config)
    if config.clock.mode != "real" and config.clock.start is None:
        start = reached or start
    clock = Clock(config.clock.mode, max(start, reached))
    # A new venue is configured at midnight, so that its first day is like any other.
    resume_at = reached or instant(japan_time(start).date())
    sequencer = Sequencer(engine, journal, clock, journal.reader.last_id(), resume_at)
    sequencer.commits_are_cheap = config.durability == "process"
    return Desk(config, sequencer, Gateways(config, sequencer, journal), journal.folder)


async def _until_failure(sequencer: Sequencer, life: Coroutine[Any, Any, None]) -> None:
    def on_error(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        """Damage met during a resend stops the venue. A fault in one connection ends only that."""
        if isinstance(error := context.get("exception"), VenueError):
            sequencer.fail(error)
        else:
            loop.default_exception_handler(context)

    asyncio.get_running_loop().set_exception_handler(on_error)
    task = asyncio.ensure_future(life)
    endings: list[asyncio.Future[Any]] = [task, sequencer.failure]
    await asyncio.wait(endings, return_when=asyncio.FIRST_COMPLETED)
    if sequencer.failure.done():
        task.cancel()
        await asyncio.wait([task])
        raise sequencer.failure.result()
    task.result()


async def _serve(
    desk: Desk,
    ports: AbstractAsyncContextManager[endpoints.Endpoints],
    audience: Audience,
    stop: asyncio.Event,
) -> None:
    desk.sequencer.start(lambda: _configure(desk))
    await desk.record_time()
    async with ports as where:
        try:
            endpoints.publish(desk.folder, where)
            gc.freeze()  # so that no collection walks what start-up built
            audience.ready(desk, where)
            await stop.wait()
            await _say_goodbye(desk)
        finally:
            for link in desk.gateways.links:
                link.abort("the venue stopped")
    await asyncio.sleep(0)
    await desk.sequencer.finish()


def _configure(desk: Desk) -> None:
    desk.gateways.resume()
    for _, command in changes(desk.config, desk.engine):
        for event in desk.sequencer.execute(command):
            if isinstance(event, CommandRefused):
                raise UsageError(f"the config does not fit the stored data: {event.reason}")
    desk.gateways.liquidity.resume()


async def _say_goodbye(desk: Desk) -> None:
    await desk.sequencer.call(desk.gateways.stop)
    await desk.read(lambda: None)
    loop = asyncio.get_running_loop()
    deadline = loop.time() + _GOODBYE_SECONDS
    while desk.gateways.links and loop.time() < deadline:
        await asyncio.sleep(0.005)
