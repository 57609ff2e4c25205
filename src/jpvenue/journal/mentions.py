"""The index from names to batches. One row covers a run of them, so most commits add none."""

from collections.abc import Callable, Sequence

from jpvenue.journal.records import Batch
from jpvenue.journal.topics import HAS_TOPICS, Topics

_MOST_BATCHES = 64
_MOST_NAMES = 500
_MOST_SOUGHT_ONE_BY_ONE = 8
MentionRow = tuple[int, int, bytes | None]  # the last batch, the first, and their names
Matcher = Callable[[bytes], bool]  # of a row's names


def mention_text(names: list[str]) -> bytes:
    """With a separator on both sides of each name, so that a search matches whole names."""
    return ("\n" + "\n".join(names) + "\n").encode(errors="replace")


def any_of(names: Sequence[str]) -> Matcher:
    if len(names) > _MOST_SOUGHT_ONE_BY_ONE:
        wanted = {name.encode(errors="replace") for name in names}
        return lambda row: not wanted.isdisjoint(row.split(b"\n"))
    texts = [mention_text([name]) for name in names]
    return lambda row: any(map(row.__contains__, texts))


def about_each(groups: Sequence[Sequence[str]]) -> Matcher:
    """A row with no topics could be about anything."""
    marked, matchers = mention_text([HAS_TOPICS]), list(map(any_of, groups))
    return lambda row: not row.startswith(marked) or all(each(row) for each in matchers)


class PendingMentions:
    """A search reads every batch that no row covers yet, and every one whose row has no names."""

    def __init__(self, last_indexed: int, last_stored: int) -> None:
        self._first, self._last = last_indexed + 1, last_stored
        # The names of the last few batches went with the process that stored them.
        self._names: list[str] | None = [] if last_indexed == last_stored else None
        self._topics = Topics()

    def add(self, batch: Batch) -> None:
        self._last = batch.id
        if self._names is not None:
            self._names += batch.mentions
            self._topics.add(batch)

    def take_row(self) -> MentionRow | None:
        """If one is due."""
        names, first = self._names, self._first
        if names is not None and len(names) < _MOST_NAMES and self._last - first < _MOST_BATCHES:
            return None
        text = None if names is None else mention_text([*self._topics, *names])
        self._first, self._names, self._topics = self._last + 1, [], Topics()
        return self._last, first, text
