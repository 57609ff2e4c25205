"""Waits for a client's logon or request. Requests are read back from the journal, in turn."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeVar

import msgspec

from jpvenue.core import commands, events
from jpvenue.core.orders import OrderView
from jpvenue.core.units import optional_price_text
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Batch, Position, Step
from jpvenue.runtime.sequencer import Sequencer

_T = TypeVar("_T")
Kind = Literal["order", "cancel", "replace"]
_Request = commands.EnterOrder | commands.CancelOrder | commands.ReplaceOrder
_COMMANDS: dict[Kind, type[_Request]] = {
    "order": commands.EnterOrder,
    "cancel": commands.CancelOrder,
    "replace": commands.ReplaceOrder,
}
_Place = tuple[int, int]  # a batch, and a step in it


class Arrivals:
    def __init__(self, sequencer: Sequencer, folder: Path) -> None:
        self._sequencer, self._folder = sequencer, folder
        self._unread: dict[str, _Place] = {}
        self._turns: defaultdict[str, asyncio.Lock] = defaultdict(asyncio.Lock)

    async def until(
        self, session: str, look: Callable[[], Awaitable[_T | None]], seconds: float
    ) -> _T | None:
        """Look now, and after each batch in which the session has traffic."""
        news, loop = asyncio.Event(), asyncio.get_running_loop()
        deadline = loop.time() + seconds

        def observe(batch: Batch) -> None:
            if any(each.stream.endswith(f":{session}") for each in batch.traffic):
                news.set()

        self._sequencer.observers.append(observe)
        try:
            while (found := await look()) is None and loop.time() < deadline:
                with suppress(TimeoutError):
                    async with asyncio.timeout_at(deadline):
                        await news.wait()
                news.clear()
        finally:
            self._sequencer.observers.remove(observe)
        return found

    async def take(self, session: str, kind: Kind) -> dict[str, Any] | None:
        """Today's oldest request that has not been taken, before a restart or since."""
        name, sequencer = f"wait:{session}:{kind}", self._sequencer
        async with self._turns[name]:
            await sequencer.call(lambda: None)
            place, found = await asyncio.to_thread(self._find, name, session, kind)
            self._unread[name] = place
            if found is not None:
                taken = Position(name, sequencer.day, setting=msgspec.json.encode(place))
                await sequencer.call(partial(sequencer.keep, taken))
        return found

    def _find(self, name: str, session: str, kind: Kind) -> tuple[_Place, dict[str, Any] | None]:
        with JournalReader(self._folder) as reader:
            days, stored = reader.days(), reader.position(name)
            today = days[max(days)]
            start = max(
                (today.start, 0),
                self._unread.get(name, (0, 0)),
                msgspec.json.decode(stored.setting, type=_Place) if stored else (0, 0),
            )
            for stamp, steps in reader.steps(range(start[0], today.stop)):
                for at, step in enumerate(steps):
                    if (stamp.batch, at) >= start and (row := _row(step, session, kind)):
                        return (stamp.batch, at + 1), row
        return (today.stop, 0), None


def _row(step: Step, session: str, kind: Kind) -> dict[str, Any] | None:
    """A request that was resent, and so got its order's status, is not a new one."""
    request = step.command
    if not isinstance(request, _COMMANDS[kind]) or request.session != session:
        return None
    answer = step.events[0]
    if not isinstance(answer, events.OrderEvent | events.ChangeRejected):
        return None
    if isinstance(answer, events.StatusReported):
        return None
    order: OrderView | None = answer.order
    asked = request.amendment if isinstance(request, commands.ReplaceOrder) else None
    terms, previous_id = order and order.terms, getattr(request, "previous_id", None)
    size = asked or terms
    problem = getattr(answer, "problem", None)
    return {
        "clordid": request.client_id or previous_id,
        "orig_clordid": previous_id,
        "order_id": (order and order.id) or None,
        "symbol": terms and terms.symbol,
        "side": terms and terms.side,
        "quantity": size and size.quantity,
        "price": size and optional_price_text(size.price),
        "type": terms and terms.order_type,
        "time_in_force": terms and terms.time_in_force,
        "post_only": terms and terms.post_only,
        "minimum": (terms and terms.minimum) or None,
        "rejection": problem and str(problem),
    }
