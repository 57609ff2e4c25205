"""Puts the gateways and the API on their sockets."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial

from jpvenue.config.schema import DATAGRAM_PORT
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.pending import PendingLogons
from jpvenue.ops import endpoints
from jpvenue.ops.api import build_api
from jpvenue.ops.desk import Desk
from jpvenue.server import http
from jpvenue.server.node import Node

_HANDSHAKE_FAILED = (
    "a TLS handshake was refused; does each client use TLS, and trust the certificate?"
)


@asynccontextmanager
async def open_ports(node: Node, desk: Desk) -> AsyncIterator[endpoints.Endpoints]:
    loop = asyncio.get_running_loop()
    async with AsyncExitStack() as serving:
        for name, listener in node.listeners.items():
            if name == "http":
                app = build_api(desk, endpoints.token(desk.folder))
                await serving.enter_async_context(http.serving(app, node))
            elif name == DATAGRAM_PORT:
                requests = desk.gateways.itch.new_request_server
                transport, _ = await loop.create_datagram_endpoint(requests, sock=listener.dup())
                serving.callback(transport.close)
            else:
                accepts = node.listener(name, partial(_accept, desk.gateways.protocols[name]))
                accepts.handshake_failed = partial(desk.sequencer.note, "", _HANDSHAKE_FAILED)
                serving.callback(listener.close)
                serving.enter_context(accepts.accepting())
        own = desk.gateways.itch.own_user
        yield node.endpoints(feed_login=(own.id, str(own.password)))


def _accept(new_connection: Callable[[], Connection], pending: PendingLogons) -> Connection:
    connection = new_connection()
    connection.pending = pending
    return connection
