"""A bug that can be laid to one part of the venue, so that the rest can start again without it."""

from collections.abc import Iterator
from contextlib import contextmanager

from jpvenue.errors import VenueError


def reason_for(bug: BaseException | None) -> str:
    return f"{type(bug).__name__}: {bug}"[:200].encode(errors="backslashreplace").decode()


class Fault(Exception):
    """Its cause is the exception that the bug raised."""

    @property
    def reason(self) -> str:
        return reason_for(self.__cause__)


class ListingFault(Fault):
    def __init__(self, market: str, symbol: str) -> None:
        super().__init__(f"the rules of {symbol} on {market}")
        self.market, self.symbol = market, symbol


class FeedFault(Fault):
    def __init__(self, feed: str) -> None:
        super().__init__(f"the feed {feed}")
        self.feed = feed


@contextmanager
def blaming(fault: Fault, but: tuple[type[Exception], ...] = ()) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, (Fault, VenueError, *but)):
            raise
        raise fault from error
