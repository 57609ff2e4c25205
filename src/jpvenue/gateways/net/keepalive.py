"""TCP keep-alive, which finds a peer that has vanished even if it asked for no heartbeats."""

import socket
from contextlib import suppress

_PROBES = 3


def keep_alive(line: socket.socket, seconds: int) -> None:
    """The system ends the connection once the peer's machine has been silent for so long."""
    options = {
        "TCP_KEEPIDLE": seconds // 2,
        "TCP_KEEPALIVE": seconds // 2,  # macOS's name for it
        "TCP_KEEPINTVL": max(1, seconds // 2 // _PROBES),
        "TCP_KEEPCNT": _PROBES,
        "TCP_USER_TIMEOUT": seconds * 1000,  # no probe is sent while data is unacknowledged
    }
    with suppress(OSError):  # the peer has gone already
        line.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in options.items():
            if hasattr(socket, name):
                line.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
