"""Keeps a stopped venue's ports for it, so that its clients find it where it was."""

import socket
import sys
from contextlib import suppress

from jpvenue.config.schema import DATAGRAM_PORT


class ReservedPorts:
    """A socket that is bound and not listening refuses connections, as a closed port does."""

    def __init__(self) -> None:
        self._ports: dict[str, int] = {}
        self._held: dict[str, socket.socket] = {}

    def hold(self, host: str, ports: dict[str, int]) -> None:
        """A port of 0 is any that is free."""
        self.close()
        self._ports = dict(ports)
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        for name, port in ports.items():
            kind = socket.SOCK_DGRAM if name == DATAGRAM_PORT else socket.SOCK_STREAM
            self._held[name] = held = socket.socket(family, kind)
            held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            with suppress(OSError):  # the next start will say that it is in use
                held.bind((host, port))
                self._ports[name] = held.getsockname()[1]

    def hand_over(self) -> dict[str, int]:
        """Linux lets the venue listen beside a held TCP socket, which leaves no gap for another."""
        for name, held in self._held.items():
            if name == DATAGRAM_PORT or sys.platform != "linux":
                held.close()
        return self._ports

    def close(self) -> None:
        while self._held:
            self._held.popitem()[1].close()
