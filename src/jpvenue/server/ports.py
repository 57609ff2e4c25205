"""Puts the gateways and the API on their sockets."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial

from jpvenue.config.schema import DATAGRAM_PORT
from jpvenue.gateways.door import Door
from jpvenue.gateways.link import Link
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
                        _at_door, desk.gateways.protocols[name], node.door(name), name in node.tls
                    ),
                    sock=listener,
                    backlog=sockets.BACKLOG,
                    ssl=node.tls.get(name),
                    ssl_handshake_timeout=patience if name in node.tls else None,
                )
                serving.callback(server.close)
        own = desk.gateways.itch.own_user
        yield node.endpoints(feed_login=(own.id, str(own.password)))


def _at_door(new_link: Callable[[], Link], door: Door, secured: bool) -> Link:
    link = new_link()
    link.door = door
    if secured:  # a link is told nothing of a connection whose handshake fails
        asyncio.get_running_loop().call_later(
            link.limits.logon_seconds + 1, _note_if_never_made, link
        )
    return link


def _note_if_never_made(link: Link) -> None:
    if link.address == "?":
        link.sequencer.note(
            "", "a TLS handshake was refused; does each client use TLS, and trust the certificate?"
        )
