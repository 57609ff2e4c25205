"""Opens the configured ports, on the configured address alone."""

import errno
import resource
import socket
from contextlib import ExitStack, suppress

from jpvenue.config.schema import DATAGRAM_PORT
from jpvenue.errors import UsageError

_BACKLOG = 1024
_ENOUGH_FILES = 10_240


def allow_many_files() -> None:
    with suppress(ValueError, OSError):  # macOS refuses its own stated maximum
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most if most > 0 else _ENOUGH_FILES, most))


def reachable_host(host: str) -> str:
    """Where a tool on this machine finds a venue that listens on `host`."""
    return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)


def bind(host: str, name: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        if name == DATAGRAM_PORT:
            return _bind_datagrams(family, host, port)
        return socket.create_server((host, port), family=family, backlog=_BACKLOG)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise UsageError(
                f"listen.{name}: port {port} on {host} is in use. Stop what uses it, or "
                "choose another in the config (0 picks a free one; `jpvenue init DIR` writes one)."
            ) from None
        raise UsageError(f"listen.host: cannot listen on {host} port {port}: {error}") from None


def _bind_datagrams(family: socket.AddressFamily, host: str, port: int) -> socket.socket:
    with ExitStack() as on_failure:
        bound = on_failure.enter_context(socket.socket(family, socket.SOCK_DGRAM))
        bound.bind((host, port))
        on_failure.pop_all()
    return bound
