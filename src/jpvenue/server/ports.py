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
from jpvenue.server import http, sockets
from jpvenue.server.node import Node


@asynccontextmanager
async def open_ports(node: Node, desk: Desk) -> AsyncIterator[endpoints.Endpoints]:
    loop, patience = asyncio.get_running_loop(), node.config.limits.logon_seconds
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
                server = await loop.create_server(
                    partial(
                        _accept,
                        desk.gateways.protocols[name],
                        node.pending_logons(name),
                        name in node.tls,
                    ),
                    sock=listener,
                    backlog=sockets.BACKLOG,
                    ssl=node.tls.get(name),
                    ssl_handshake_timeout=patience if name in node.tls else None,
                )
                serving.callback(server.close)
        own = desk.gateways.itch.own_user
        yield node.endpoints(feed_login=(own.id, str(own.password)))


def _accept(
    new_connection: Callable[[], Connection], pending: PendingLogons, secured: bool
) -> Connection:
    connection = new_connection()
    connection.pending = pending
    if secured:  # the loop tells a connection nothing if its handshake fails
        asyncio.get_running_loop().call_later(
            connection.limits.logon_seconds + 1, _note_if_never_made, connection
        )
    return connection


def _note_if_never_made(connection: Connection) -> None:
    if connection.address == "?":
        connection.sequencer.note(
            "", "a TLS handshake was refused; does each client use TLS, and trust the certificate?"
        )
