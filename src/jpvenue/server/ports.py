"""Puts the gateways and the API on their sockets."""

import asyncio
import os
import socket
import ssl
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


@asynccontextmanager
async def open_ports(
    desk: Desk, listeners: dict[str, socket.socket], tls: dict[str, ssl.SSLContext]
) -> AsyncIterator[endpoints.Endpoints]:
    config, loop = desk.config, asyncio.get_running_loop()
    patience, allowed = config.limits.logon_seconds, {str(k): v for k, v in config.allow.items()}
    async with AsyncExitStack() as serving:
        for name, listener in listeners.items():
            door = Door(allowed.get(name, ()), config.limits.waiting_connections)
            if name == "http":
                app = build_api(desk, endpoints.token(desk.folder))
                await serving.enter_async_context(
                    http.serving(app, listener, door, patience, tls.get(name))
                )
            elif name == DATAGRAM_PORT:
                requests = desk.gateways.itch.new_request_server
                transport, _ = await loop.create_datagram_endpoint(requests, sock=listener.dup())
                serving.callback(transport.close)
            else:
                server = await loop.create_server(
                    partial(_at_door, desk.gateways.protocols[name], door),
                    sock=listener,
                    backlog=sockets.BACKLOG,
                    ssl=tls.get(name),
                    ssl_handshake_timeout=patience if name in tls else None,
                )
                serving.callback(server.close)
        own = desk.gateways.itch.own_user
        yield endpoints.Endpoints(
            comp_id=config.comp_id,
            host=sockets.reachable_host(config.listen.host),
            ports={name: listener.getsockname()[1] for name, listener in listeners.items()},
            pid=os.getpid(),
            feed_login=(own.id, str(own.password)),
            certificates={name: str(config.tls.certificate) for name in tls if config.tls},
        )


def _at_door(new_link: Callable[[], Link], door: Door) -> Link:
    link = new_link()
    link.door = door
    return link
