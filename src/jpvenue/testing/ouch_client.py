"""A small blocking OUCH client."""

from collections import deque
from decimal import Decimal
from typing import Any

from jpvenue.core.orders import Side
from jpvenue.errors import UsageError
from jpvenue.protocols.ouch import codes
from jpvenue.protocols.ouch import messages as ouch
from jpvenue.protocols.soup import packets
from jpvenue.testing.soup_client import SoupClient


class OuchClient(SoupClient):
    def __init__(self, user: str, password: str = "", timeout: float = 10) -> None:
        super().__init__(user, password, timeout)
        self.last_token = 0  # the highest that it has sent or heard of
        self._inbox: deque[ouch.Message] = deque()

    def order(
        self, symbol: str, side: Side, quantity: int, price: str | int | Decimal, **fields: Any
    ) -> ouch.Accepted | ouch.Rejected:
        """Enter an order at a price in yen, and return the answer. `fields` are `ouch.Enter`'s."""
        tenths, token = Decimal(price) * 10, fields.pop("token", self.last_token + 1)
        if tenths != int(tenths):
            raise UsageError(f"OUCH has no price finer than a tenth of a yen: {price}")
        if side not in codes.SIDE_CODES:
            raise UsageError(f"a side is one of {', '.join(codes.SIDE_CODES)}, not {side!r}")
        letter = codes.SIDE_CODES[side].decode()
        self.send(
            ouch.Enter(
                token, side=letter, quantity=quantity, book=symbol, price=int(tenths), **fields
            )
        )
        while True:
            message = self._decode(self._wait_for_message())
            if isinstance(message, ouch.Accepted | ouch.Rejected) and message.token == token:
                return message
            self._inbox.append(message)

    def send(self, *requests: ouch.Enter | ouch.Replace | ouch.Cancel) -> None:
        self.last_token = max([self.last_token, *(request.token for request in requests)])
        self._send(b"".join(packets.packet(packets.DATA, each.encode()) for each in requests))

    def receive(self) -> ouch.Message:
        return self._inbox.popleft() if self._inbox else self._decode(self._wait_for_message())

    def drain(self) -> list[ouch.Message]:
        """All that comes before the line falls quiet. It waits up to a second, for a heartbeat."""
        while True:
            was_waiting = self._has_input()
            if (data := self._next()) is not None:
                self._inbox.append(self._decode(data))
            elif not was_waiting:
                drained, self._inbox = list(self._inbox), deque()
                return drained

    def _decode(self, data: bytes) -> ouch.Message:
        message = ouch.OUTBOUND.decode(data)
        self.last_token = max(self.last_token, getattr(message, "token", 0))
        return message
