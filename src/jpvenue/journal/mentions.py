"""The index from names to batches. One row covers a run of them, so most commits add none."""

from collections.abc import Callable, Sequence

from jpvenue.journal.records import Batch
from jpvenue.journal.topics import HAS_TOPICS, Topics

_MOST_BATCHES = 64
_MOST_ENTRIES = 500
_READ_TOGETHER = 24  # since several lone orders take little longer to read than one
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
        self._topics = Topics() if last_indexed == last_stored else None
        self._unread: list[Batch] = []
        self._entries = self._entries_read = 0  # commands and messages

    def add(self, batch: Batch) -> None:
        self._last = batch.id
        self._unread.append(batch)
        self._entries += len(batch.steps) + len(batch.traffic)
        if self._entries >= self._entries_read + _READ_TOGETHER:
            self._read()

    def take_row(self) -> MentionRow | None:
        """If one is due."""
        topics, first = self._topics, self._first
        if topics and self._entries < _MOST_ENTRIES and self._last - first < _MOST_BATCHES:
            return None
        self._read()
        self._first, self._topics = self._last + 1, Topics()
        self._entries = self._entries_read = 0
        return self._last, first, mention_text(topics.names()) if topics else None

    def _read(self) -> None:
        if self._topics and self._unread:
            self._topics.add(self._unread)
        self._unread, self._entries_read = [], self._entries
