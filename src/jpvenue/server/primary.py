"""A venue's life while it is the one that trades: configure, serve, and stop."""

import asyncio
import gc
import traceback

from jpvenue.config.load import start_time
from jpvenue.core.faults import Fault
from jpvenue.core.units import instant, japan_time
from jpvenue.errors import VenueError
from jpvenue.journal.store import Journal
from jpvenue.ops import endpoints
from jpvenue.ops.desk import Desk
from jpvenue.ops.settings import Settings
from jpvenue.runtime.clock import Clock
from jpvenue.runtime.containment import contain
from jpvenue.runtime.sequencer import Sequencer
from jpvenue.server.node import Node, first_of
from jpvenue.server.ports import open_ports
from jpvenue.simulation.liquidity import Liquidity

# Orders make no cycles, and a full collection walks every book, so those are kept rare.
_GC_THRESHOLDS = (10_000, 10, 100)
_GOODBYE_SECONDS = 1.0  # for clients to answer a Logout


async def serve(node: Node, journal: Journal) -> None:
    """Returns after a clean stop. Raises whatever else stopped the venue."""
    node.bind(node.config.listen.ports())
    desk = _assemble(node, journal)
    sequencer = desk.sequencer

    def on_error(loop: asyncio.AbstractEventLoop, context: dict[str, object]) -> None:
        """Damage met during a resend stops the venue. A fault in one connection ends only that."""
        if isinstance(error := context.get("exception"), VenueError | Fault):
            sequencer.fail(error)
        else:
            loop.default_exception_handler(context)

    async def failure() -> None:
        raise await asyncio.shield(sequencer.failure)

    asyncio.get_running_loop().set_exception_handler(on_error)
    try:
        await first_of(_live(node, desk), failure())
    except Fault as fault:
        sequencer.fail(fault)
        traceback.print_exception(fault.__cause__)  # for whoever mends the bug
        raise VenueError(await contain(fault, sequencer)) from None
    finally:
        sequencer.fail(VenueError("the venue has stopped"))
        desk.gateways.close()


def _assemble(node: Node, journal: Journal) -> Desk:
    config, reached = node.config, node.recovery.finish()
    start = start_time(config)
    if config.clock.mode != "real" and config.clock.start is None:
        start = reached or start
    clock = Clock(config.clock.mode, max(start, reached))
    # A new venue is configured at midnight, so that its first day is like any other.
    resume_at = reached or instant(japan_time(start).date())
    sequencer = Sequencer(
        node.recovery.engine, journal, clock, node.local.reader.last_id(), resume_at
    )
    if node.audience.stored is not None:
        sequencer.observers.append(node.audience.stored)
    settings = Settings(node.file, sequencer, node.local)
    liquidity = Liquidity(config.liquidity_seed, sequencer)
    return Desk(settings, sequencer, liquidity, node.local.folder, node.membership)


async def _live(node: Node, desk: Desk) -> None:
    async def reload() -> None:
        async with desk.turn:
            await desk.settings.reload()

    desk.sequencer.start(lambda: _configure(desk))
    await desk.record_time()
    async with open_ports(node, desk) as where:
        try:
            endpoints.publish(desk.folder, where)
            gc.freeze()  # so that no collection walks what start-up built
            gc.set_threshold(*_GC_THRESHOLDS)
            for part in desk.faults():
                node.audience.tell(f"{part['part']} is halted by a fault ({part['reason']}).")
            node.audience.ready(desk, where)
            await first_of(node.stop.wait(), node.reload_on_hangup(reload))
            await _say_goodbye(desk)
        finally:
            for connection in desk.gateways.connections:
                connection.abort("the venue stopped")
    await asyncio.sleep(0)
    await desk.sequencer.finish()


def _configure(desk: Desk) -> None:
    desk.settings.resume()
    desk.liquidity.resume()


async def _say_goodbye(desk: Desk) -> None:
    desk.stopping.set()
    await desk.sequencer.call(desk.gateways.stop)
    await desk.read(lambda: None)
    loop = asyncio.get_running_loop()
    deadline = loop.time() + _GOODBYE_SECONDS
    while desk.gateways.connections and loop.time() < deadline:
        await asyncio.sleep(0.005)
