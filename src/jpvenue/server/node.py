"""What a venue's process holds, whether it is the primary or the standby."""

import asyncio
import os
import socket
import ssl
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from jpvenue.config.file import ConfigFile
from jpvenue.config.schema import Config
from jpvenue.errors import UsageError
from jpvenue.gateways.net.pending import PendingLogons
from jpvenue.journal.records import Batch
from jpvenue.journal.recovery import Progress, Recovery
from jpvenue.journal.store import LocalJournal
from jpvenue.ops.desk import Desk
from jpvenue.ops.endpoints import Endpoints
from jpvenue.replication.membership import Membership
from jpvenue.server import sockets
from jpvenue.server.listener import Listener


@dataclass
class Audience:
    """How the venue talks to whoever started it."""

    recovering: Progress
    ready: Callable[[Desk, Endpoints], None]
    standing_by: Callable[[Endpoints], None]
    tell: Callable[[str], None]
    stored: Callable[[Batch], None] | None = None


@dataclass
class Node:
    file: ConfigFile
    audience: Audience
    stop: asyncio.Event
    hangup: asyncio.Event  # SIGHUP
    opened: ExitStack
    tls: dict[str, ssl.SSLContext]
    local: LocalJournal
    recovery: Recovery = field(init=False)
    membership: Membership | None = None
    listeners: dict[str, socket.socket] = field(default_factory=dict)

    @property
    def config(self) -> Config:
        return self.file.config

    async def reload_on_hangup(self, reload: Callable[[], Awaitable[object]]) -> None:
        """Never returns."""
        while await self.hangup.wait():
            self.hangup.clear()
            try:
                await reload()
            except UsageError as error:
                self.audience.tell(f"The config was not reloaded, and nothing changed: {error}")
            else:
                for warning in self.file.warnings:
                    self.audience.tell(f"warning: {warning}")
                self.audience.tell(f"Reloaded {self.file.path}.")

    def bind(self, names: Iterable[str]) -> None:
        listen = self.config.listen
        for name, port in listen.ports().items():
            if name in names and name not in self.listeners:
                self.listeners[name] = self.opened.enter_context(
                    sockets.bind(listen.host, name, port)
                )

    def listener(
        self, port: str, new_protocol: Callable[[PendingLogons], asyncio.BaseProtocol]
    ) -> Listener:
        pending, patience = (
            PendingLogons(port, lambda: self.config),
            self.config.limits.logon_seconds,
        )
        protocols = partial(new_protocol, pending)
        return Listener(self.listeners[port], protocols, pending, self.tls.get(port), patience)

    def endpoints(self, feed_login: tuple[str, str] = ("", "")) -> Endpoints:
        config = self.config
        ports = {name: listener.getsockname()[1] for name, listener in self.listeners.items()}
        return Endpoints(
            comp_id=config.comp_id,
            host=sockets.reachable_host(config.listen.host),
            ports={name: ports[name] for name in config.listen.ports() if name in ports},
            pid=os.getpid(),
            feed_login=feed_login,
            certificates={name: str(config.tls.certificate) for name in self.tls if config.tls},
        )


async def first_of(*works: Coroutine[Any, Any, object]) -> None:
    """Run these until one ends, and end as it did."""
    tasks = [asyncio.ensure_future(work) for work in works]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    finally:
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
    for task in done:
        task.result()
