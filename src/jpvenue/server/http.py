"""uvicorn, as one more task on the venue's event loop."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager

import uvicorn
from fastapi import FastAPI
from uvicorn.protocols.http.h11_impl import H11Protocol

from jpvenue.gateways.net.pending import PendingLogons
from jpvenue.server.node import Node


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # the venue handles them


def _guarded(pending: PendingLogons, patience: int) -> type[H11Protocol]:
    class Guarded(H11Protocol):
        """uvicorn alone would wait for a request for ever."""

        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            super().connection_made(transport)
            self.host = self.client[0] if self.client else "?"
            self._watch = self.loop.call_later(patience, self._check, None)
            pending.add(self)

        def connection_lost(self, exc: Exception | None) -> None:
            self._watch.cancel()
            pending.discard(self)
            super().connection_lost(exc)

        def abort(self, reason: str) -> None:
            self.transport.abort()

        def _check(self, last_seen: object) -> None:
            if self.cycle is last_seen and (self.cycle is None or self.cycle.response_complete):
                self.abort("it is idle")
            else:
                self._watch = self.loop.call_later(patience, self._check, self.cycle)

    return Guarded


@asynccontextmanager
async def serving(app: FastAPI, node: Node) -> AsyncIterator[None]:
    config = uvicorn.Config(
        app,
        log_config=None,
        log_level="error",
        access_log=False,
        lifespan="off",
        http=_guarded(node.pending_logons("http"), node.config.limits.logon_seconds),
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=1,
    )
    config.load()
    config.ssl = node.tls.get("http")
    server = _Server(config)
    task = asyncio.create_task(server.serve([node.listeners["http"].dup()]))
    try:
        yield
    finally:
        server.should_exit = True
        await task
