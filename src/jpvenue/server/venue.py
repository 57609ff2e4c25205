"""A venue's life: recover, configure, serve, and stop."""

import asyncio
import gc
import os
import signal
import socket
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack, ExitStack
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
from jpvenue.ops.api import build_api
from jpvenue.ops.desk import Desk
from jpvenue.runtime.clock import Clock
from jpvenue.runtime.sequencer import Sequencer
from jpvenue.server import http, sockets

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
        await _until_failure(desk.sequencer, _serve(desk, listeners, audience, stop))


def _assemble(config: Config, journal: LocalJournal, engine: Engine, reached: Instant) -> Desk:
    start = start_time(config)
    if config.clock.mode != "real" and config.clock.start is None:
        start = reached or start
    clock = Clock(config.clock.mode, max(start, reached))
    # A new venue is configured at midnight, so that its first day is like any other.
    resume_at = reached or instant(japan_time(start).date())
    sequencer = Sequencer(engine, journal, clock, journal.reader.last_id(), resume_at)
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
    desk: Desk, listeners: dict[str, socket.socket], audience: Audience, stop: asyncio.Event
) -> None:
    sequencer, loop = desk.sequencer, asyncio.get_running_loop()
    sequencer.start(lambda: _configure(desk))
    await desk.record_time()
    async with AsyncExitStack() as serving:
        serving.callback(_drop_links, desk.gateways)
        servers = []
        for name, listener in listeners.items():
            if name == "http":
                app = build_api(desk, endpoints.token(desk.folder))
                await serving.enter_async_context(http.serving(app, listener))
            elif name == sockets.DATAGRAM_PORT:
                requests = desk.gateways.itch.new_request_server
                transport, _ = await loop.create_datagram_endpoint(requests, sock=listener.dup())
                serving.callback(transport.close)
            else:
                factory = desk.gateways.protocols[name]
                server = await loop.create_server(factory, sock=listener, backlog=sockets.BACKLOG)
                servers.append(server)
        ports = {name: listener.getsockname()[1] for name, listener in listeners.items()}
        host = sockets.reachable_host(desk.config.listen.host)
        own = desk.gateways.itch.own_user
        feed_login = (own.id, str(own.password))
        where = endpoints.Endpoints(desk.config.comp_id, host, ports, os.getpid(), feed_login)
        endpoints.publish(desk.folder, where)
        gc.freeze()  # so that no collection walks what start-up built
        audience.ready(desk, where)
        await stop.wait()
        for server in servers:
            server.close()
        await _say_goodbye(desk)
    await asyncio.sleep(0)
    await sequencer.finish()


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


def _drop_links(gateways: Gateways) -> None:
    for link in gateways.links:
        link.abort("the venue stopped")
