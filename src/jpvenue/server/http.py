"""uvicorn, as one more task on the venue's event loop."""

import asyncio
import logging
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import partial

import uvicorn
from starlette.types import ASGIApp
from uvicorn.protocols.http.h11_impl import H11Protocol

from jpvenue.gateways.net.pending import PendingLogons
from jpvenue.server.node import Node


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        yield  # the venue handles them


class _Guarded(H11Protocol):
    """uvicorn alone would wait for a request for ever."""

    def __init__(self, server: _Server, patience: int, pending: PendingLogons) -> None:
        super().__init__(server.config, server.server_state, {})
        self._pending, self._patience = pending, patience

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self.host = self.client[0] if self.client else "?"
        self._watch = self.loop.call_later(self._patience, self._check, None)
        self._pending.add(self)

    def connection_lost(self, exc: Exception | None) -> None:
        self._watch.cancel()
        self._pending.discard(self)
        super().connection_lost(exc)

    def abort(self, reason: str) -> None:
        self.transport.abort()

    def _check(self, last_seen: object) -> None:
        if self.cycle is last_seen and (self.cycle is None or self.cycle.response_complete):
            self.abort("it is idle")
        else:
            self._watch = self.loop.call_later(self._patience, self._check, self.cycle)


def _is_news(record: logging.LogRecord) -> bool:
    """At a stop, uvicorn cuts off the requests that have not ended, and logs that as an error."""
    is_cut_off = record.exc_info and isinstance(record.exc_info[1], asyncio.CancelledError)
    return not is_cut_off and "graceful shutdown" not in record.getMessage()


@asynccontextmanager
async def serving(app: ASGIApp, node: Node) -> AsyncIterator[None]:
    config = uvicorn.Config(
        app,
        log_config=None,
        log_level="error",
        access_log=False,
        lifespan="off",
        http="h11",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=1,
    )
    config.load()
    logging.getLogger("uvicorn.error").addFilter(_is_news)
    server = _Server(config)
    listener = node.listener("http", partial(_Guarded, server, node.config.limits.logon_seconds))
    task = asyncio.create_task(server.serve([]))
    try:
        with listener.accepting():
            yield
    finally:
        server.should_exit = True
        await task
