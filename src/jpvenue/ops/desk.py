"""The running venue, as the operator's verbs reach it."""

import asyncio
import secrets
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from jpvenue.core.calendar import Calendar
from jpvenue.core.commands import AdvanceClock, Command
from jpvenue.core.events import CommandRefused, Event
from jpvenue.core.units import Instant, instant, japan_time
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known, suggestion
from jpvenue.journal.reader import JournalReader
from jpvenue.ops.arrivals import Arrivals
from jpvenue.ops.certifying import Certifying
from jpvenue.ops.tapes import Tapes
from jpvenue.posttrade.history import History

if TYPE_CHECKING:
    from jpvenue.config.schema import Config, Session
    from jpvenue.core.engine import Engine
    from jpvenue.core.listing import Listing
    from jpvenue.gateways.group import Gateways
    from jpvenue.ops.settings import Settings
    from jpvenue.replication.membership import Membership
    from jpvenue.runtime.sequencer import Sequencer
    from jpvenue.simulation.liquidity import Liquidity

_T = TypeVar("_T")


@dataclass
class Desk:
    settings: "Settings"
    sequencer: "Sequencer"
    liquidity: "Liquidity"
    folder: Path
    membership: "Membership | None"
    # Printed in the console link, so unlike the token it ends with the process.
    console_key: str = field(default_factory=partial(secrets.token_urlsafe, 24), repr=False)
    stopping: asyncio.Event = field(default_factory=asyncio.Event)
    # A verb that changes anything holds this from its first look to its answer.
    turn: asyncio.Lock = field(default_factory=asyncio.Lock)
    # As of some command, the listings that a bug has halted. Polls of a quiet venue share it.
    _failed: tuple[object, list["Listing"]] = field(default=(None, []), init=False)

    @cached_property
    def certifying(self) -> Certifying:
        return Certifying(self.folder)

    @cached_property
    def arrivals(self) -> Arrivals:
        return Arrivals(self.sequencer, self.folder)

    @cached_property
    def tapes(self) -> Tapes:
        return Tapes(self.engine.ledger)

    @property
    def config(self) -> "Config":
        return self.settings.config

    @property
    def gateways(self) -> "Gateways":
        return self.settings.gateways

    @property
    def engine(self) -> "Engine":
        return self.sequencer.engine

    @property
    def today(self) -> date:
        return japan_time(self.sequencer.clock.now()).date()

    async def read(self, look: Callable[[], _T]) -> _T:
        """What `look` sees once all that is due has happened, and nothing that is not stored."""
        return await self.sequencer.call(look)

    async def look_back(self, look: Callable[[History], _T]) -> _T:
        """A short read of the journal, on a thread. A long one belongs in a verb of its own."""

        def run(calendar: Calendar) -> _T:
            with JournalReader(self.folder) as reader:
                history = History(reader)
                history.calendar = calendar  # which it would look for among today's trades
                return look(history)

        return await asyncio.to_thread(run, await self.read(lambda: self.engine.ledger.calendar))

    async def perform(self, command: Command) -> list[Event]:
        """Returns when it is done and stored, with its first events. A refusal is a UsageError."""
        events = await self.sequencer.call(partial(self.carry_out, command))
        await self.read(lambda: None)
        return events

    def carry_out(self, command: Command) -> list[Event]:
        """The same, from inside a job."""
        events = self.sequencer.execute(command)
        for event in events:
            if isinstance(event, CommandRefused):
                raise UsageError(event.reason)
        return events

    async def record_time(self) -> Instant:
        """The time, stored so that no restart can go back behind it."""

        def job() -> Instant:
            self.sequencer.execute(AdvanceClock())
            return self.sequencer.now

        return await self.sequencer.call(job)

    async def operate(
        self, kind: Callable[..., Command], symbol: str, market: str | None, *details: object
    ) -> dict[str, Any]:
        """Perform a command on one listing, and show the listing afterwards."""
        listing = self.listing(symbol, market)
        await self.perform(kind(listing.market, symbol, *details))
        return await self.read(listing.summary)

    def instant_of(self, when: datetime | time) -> Instant:
        """A time with no date is on the venue's today."""
        if isinstance(when, datetime):
            return instant(when.date(), when.time())
        return instant(self.today, when)

    def faults(self) -> list[dict[str, str]]:
        """What a bug has halted, and how to start it again."""
        batch = self.sequencer.batch
        if (commands := (batch.id, len(batch.steps))) != self._failed[0]:
            self._failed = commands, [each for each in self.listings(None) if each.state.fault]
        return [
            {
                "part": f"{each.symbol} on {each.market}",
                "reason": each.state.fault,
                "cure": f"jpvenue ctl resume {each.symbol} --market {each.market}",
            }
            for each in self._failed[1]
        ] + [
            {
                "part": f"the feed {name}",
                "reason": reason,
                "cure": f"jpvenue ctl resume-feed {name}",
            }
            for name, feed in self.gateways.feeds.items()
            if (reason := feed.halt.reason)
        ]

    def session(self, name: str) -> "Session":
        known = {session.id: session for session in self.config.sessions}
        check_known("session", name, known)
        return known[name]

    async def session_row(self, session: "Session") -> dict[str, Any]:
        return await self.read(lambda: self.gateways.describe(session))

    def market(self, name: str) -> str:
        check_known("market", name, self.engine.markets)
        return name

    def listings(self, market: str | None) -> Iterator["Listing"]:
        names = self.engine.markets if market is None else [self.market(market)]
        return chain.from_iterable(self.engine.markets[name].listings.values() for name in names)

    def listing(self, symbol: str, market: str | None) -> "Listing":
        names = self.engine.markets if market is None else [self.market(market)]
        markets = [self.engine.markets[name] for name in names]
        found = [each.listings[symbol] for each in markets if symbol in each.listings]
        if not found:
            advice = suggestion(symbol, (each.symbol for each in self.listings(market)))
            raise UsageError(f"{symbol} is not listed{f' on {market}' if market else ''}; {advice}")
        if len(found) > 1:
            where = " and ".join(each.market for each in found)
            raise UsageError(f"{symbol} is on {where}; pick one with --market")
        return found[0]
