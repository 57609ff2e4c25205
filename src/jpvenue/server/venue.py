"""Opens a data folder, and runs a venue on it."""

import asyncio
import os
import signal
import stat
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

from jpvenue.config.file import ConfigFile
from jpvenue.errors import UsageError
from jpvenue.journal.recovery import recover
from jpvenue.journal.store import LocalJournal
from jpvenue.markets import new_engine
from jpvenue.ops import endpoints
from jpvenue.server import primary, sockets, tls
from jpvenue.server.node import Audience, Node


async def run(file: ConfigFile, folder: Path, audience: Audience, ends_with_stdin: bool) -> None:
    """Returns after SIGINT or SIGTERM. Raises whatever else stopped the venue."""
    config, replication = file.config, file.config.replication
    stop, hangup = asyncio.Event(), asyncio.Event()
    # Now, since importing QuickFIX resets SIGINT.
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    _handle_hangup(hangup, stop)
    if ends_with_stdin:
        _stop_at_end_of_input(stop)
    if replication is not None and find_spec("nats") is None:
        raise UsageError("replication needs nats-py: install jpvenue with its `nats` extra")
    sockets.allow_many_files()
    secured = tls.contexts(config)
    with ExitStack() as opened:
        local = LocalJournal(folder, "copy" if replication else config.durability)
        opened.callback(local.close)
        endpoints.withdraw(folder)
        opened.callback(endpoints.withdraw, folder)
        node = Node(file, audience, stop, hangup, opened, secured, local, new_engine())
        # A standby keeps its other ports shut, so that clients try the next address.
        node.bind(["http"] if replication else config.listen.ports())
        node.reached = recover(local.reader, node.engine, audience.recovering)
        if replication is None:
            await primary.serve(node, local)
        else:
            from jpvenue.server import pair

            await pair.serve(node, replication)


def _handle_hangup(reload: asyncio.Event, stop: asyncio.Event) -> None:
    """SIGHUP asks for a reload, unless it comes because the venue's terminal has closed."""
    terminals = [descriptor for descriptor in range(3) if os.isatty(descriptor)]
    asyncio.get_running_loop().add_signal_handler(
        signal.SIGHUP, lambda: (reload if all(map(os.isatty, terminals)) else stop).set()
    )


def _stop_at_end_of_input(stop: asyncio.Event) -> None:
    """The system closes a process's end of a pipe however that process ends."""
    loop, mode = asyncio.get_running_loop(), os.fstat(0).st_mode
    if not (stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)):
        raise UsageError("--end-with-stdin needs a pipe on standard input")

    def read() -> None:
        if not os.read(0, 4096):
            loop.remove_reader(0)
            stop.set()

    loop.add_reader(0, read)
