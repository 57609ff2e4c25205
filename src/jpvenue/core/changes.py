"""What a run of commands did to the state, beyond what its events tell.

Recovery reads this and the events, and asks no rule. Field order is part of the journal's format.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import ClassVar, Protocol

from msgspec import Struct, field
from msgspec.msgpack import Encoder

from jpvenue.core.commands import Command
from jpvenue.core.listing_state import ListingState
from jpvenue.core.units import Instant

SETUP = ""  # its key among the markets' names
_encode = Encoder().encode


class Changes(Struct, array_like=True, omit_defaults=True):
    """Each state is given whole, and only if it differs from the last one given."""

    now: Instant
    listings: list[tuple[str, bytes]] = field(default_factory=list)  # each with its market
    others: dict[str, bytes] = field(default_factory=dict)  # the markets, and the ledger's setup
    unfinished: Command | None = None  # long work that has paused


class Tracked(Protocol):
    market: ClassVar[str]
    symbol: str
    state: ListingState

    @property
    def followers(self) -> Sequence["Tracked"]: ...


class Tracker:
    """Knows which listings have changed, and whose rules are running.

    It never shows a listing in the midst of its part of a long job. So after a kill, that part can
    be done again from its start, on the orders that are left.
    """

    def __init__(self) -> None:
        self.in_hand: Tracked | None = None
        self._touched: dict[Tracked, None] = {}
        self._news: dict[Tracked, bytes] = {}
        self._last: dict[object, bytes] = {}

    def turn_to(self, listing: Tracked) -> None:
        """For work that never pauses."""
        self.in_hand = listing
        self._touched[listing] = None

    @contextmanager
    def attending(self, listing: Tracked) -> Iterator[None]:
        """For work that may pause."""
        self._look()
        self.in_hand = listing
        yield
        self._touched[listing], self.in_hand = None, None

    def start_afresh(self, listings: Iterable[Tracked]) -> None:
        """Forget what it has seen, and give each of these whole next time."""
        self._touched, self._news, self._last = dict.fromkeys(listings), {}, {}

    def take_listings(self) -> list[tuple[str, bytes]]:
        self._look()
        news, self._news = self._news, {}
        return [(listing.market, state) for listing, state in news.items()]

    def news_of(self, key: object, state: Struct) -> bytes | None:
        if (encoded := _encode(state)) == self._last.get(key):
            return None
        self._last[key] = encoded
        return encoded

    def _look(self) -> None:
        for touched in self._touched:
            for listing in (touched, *touched.followers):
                if news := self.news_of(listing, listing.state):
                    self._news[listing] = news
        self._touched.clear()
