"""Opens a data folder, and runs a venue on it."""

import asyncio
import os
import signal
import stat
from contextlib import ExitStack
from pathlib import Path

from jpvenue.config.file import ConfigFile
from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.backup import REPLICA
from jpvenue.journal.recovery import Recovery
from jpvenue.journal.store import LocalJournal
from jpvenue.markets import new_engine
from jpvenue.ops import endpoints
from jpvenue.resources import installed_version
from jpvenue.server import primary, sockets, tls
from jpvenue.server.node import Audience, Node, first_of
from jpvenue.server.summarizing import summarize_closed_days

_ARCHIVE_POLL_SECONDS = 0.5
_PRUNING_PAUSE_SECONDS = 0.01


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
    if replication is not None:
        _check_nats_client()
    sockets.allow_many_files()
    secured = tls.contexts(config)
    with ExitStack() as opened:
        local = LocalJournal(folder, "copy" if replication else config.durability)
        opened.callback(local.close)
        endpoints.withdraw(folder)
        opened.callback(endpoints.withdraw, folder)
        node = Node(file, audience, stop, hangup, opened, secured, local)
        # A standby keeps its other ports shut, so that clients try the next address.
        node.bind(["http"] if replication else config.listen.ports())
        node.recovery = Recovery(local.reader, new_engine(), audience.recovering)
        await first_of(_serve(node), _prune_when_asked(node), summarize_closed_days(local.reader))


async def _serve(node: Node) -> None:
    if (replication := node.config.replication) is None:
        (node.local.folder / REPLICA).unlink(missing_ok=True)
        await primary.serve(node, node.local)
    else:
        from jpvenue.server import pair

        await pair.serve(node, replication)


async def _prune_when_asked(node: Node) -> None:
    """The venue stays the journal's only writer, so `archive` can never hold it up."""
    while True:
        await asyncio.sleep(_ARCHIVE_POLL_SECONDS)
        try:
            for _ in node.local.prune(is_serving=True):
                await asyncio.sleep(_PRUNING_PAUSE_SECONDS)
        except VenueError as error:
            node.audience.tell(f"The archived days were not removed: {error}")


def _check_nats_client() -> None:
    try:
        found = tuple(int(part) for part in installed_version("nats-py").split(".")[:2])
    except ModuleNotFoundError:
        found = ()
    if found < (2, 17):  # an older one sends the password to a tls:// server that offers no TLS
        raise UsageError(
            "replication needs nats-py 2.17 or later: install jpvenue with its `nats` extra"
        )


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
