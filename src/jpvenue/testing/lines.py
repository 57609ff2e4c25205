"""Opens a client's connection."""

import socket
import ssl


def open_line(host: str, port: int, timeout: float, tls: ssl.SSLContext | None) -> socket.socket:
    line = socket.create_connection((host, port), timeout)
    line.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return line if tls is None else tls.wrap_socket(line, server_hostname=host)
