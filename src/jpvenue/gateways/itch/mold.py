"""A feed over MoldUDP64, and the server that fills its receivers' gaps."""

import asyncio
import socket
from collections.abc import Callable
from contextlib import suppress
from typing import Any, cast

from jpvenue.config.schema import Mold
from jpvenue.errors import UsageError
from jpvenue.gateways.net.series import Series
from jpvenue.journal.records import Span
from jpvenue.protocols.itch import mold
from jpvenue.protocols.itch.mold import Packet

_HEARTBEAT_SECONDS = 1.0


def open_sender(config: Mold) -> socket.socket:
    sender = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    sender.setblocking(False)
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_TTL, config.ttl)
    try:
        if config.interface is not None:
            interface = socket.inet_aton(config.interface)
            sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, interface)
    except OSError:
        sender.close()
        raise UsageError(f"mold.interface: {config.interface} is not this machine's") from None
    return sender


class MoldSender:
    def __init__(self, config: Mold, series: Series) -> None:
        self._socket, self._address = open_sender(config), (config.address, config.port)
        self._epoch, self._following = series.position.epoch, series.position.next_out
        self._timer = asyncio.get_running_loop().call_later(_HEARTBEAT_SECONDS, self._heartbeat)
        series.taps.append(self._send_messages)

    def close(self) -> None:
        self._timer.cancel()
        self._socket.close()

    def _send_messages(self, messages: list[bytes], span: Span) -> None:
        epoch, first, last = span
        if epoch != self._epoch and self._following > 1:
            self._send_mark(mold.END_OF_SESSION)
        self._epoch, self._following = epoch, last + 1
        for packet in mold.packed(b"%d" % epoch, first, messages):
            self._send(packet)

    def _heartbeat(self) -> None:
        self._timer = asyncio.get_running_loop().call_later(_HEARTBEAT_SECONDS, self._heartbeat)
        self._send_mark(mold.HEARTBEAT)

    def _send_mark(self, count: int) -> None:
        self._send(Packet(b"%d" % self._epoch, self._following, count))

    def _send(self, packet: Packet) -> None:
        with suppress(OSError):  # a receiver asks for what it lost
            self._socket.sendto(packet.encode(), self._address)


class MoldRequests(asyncio.DatagramProtocol):
    """Answers a request with one packet, from what the journal has stored."""

    def __init__(self, series: Series, allows: Callable[[str], bool]) -> None:
        self._series, self._allows = series, allows

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.DatagramTransport, transport)

    def datagram_received(self, data: bytes, addr: tuple[str | Any, int]) -> None:
        if len(data) != mold.HEADER.size or not self._allows(addr[0]):
            return
        session, first, count, _ = Packet.decode(data)
        if session.isdigit() and 0 < first < 2**62:
            runs = self._series.reader.sent(
                self._series.name, (int(session), first, first + count - 1)
            )
            messages = (message.data for run in runs for message in run)
            if packet := next(mold.packed(session, first, messages), None):
                self._transport.sendto(packet.encode(), addr)
