"""The index from names to batches. One row covers a run of them, so most commits add none."""

from jpvenue.journal.records import Batch

_MOST_BATCHES = 64
_MOST_NAMES = 500
MentionRow = tuple[int, int, bytes | None]  # the last batch, the first, and their names


def mention_text(names: list[str]) -> bytes:
    """With a separator on both sides of each name, so that a search matches whole names."""
    return ("\n" + "\n".join(names) + "\n").encode(errors="replace")


class PendingMentions:
    """A search reads every batch that no row covers yet, and every one whose row has no names."""

    def __init__(self, last_indexed: int, last_stored: int) -> None:
        self._first = last_indexed + 1
        # The names of the last few batches went with the process that stored them.
        self._names: list[str] | None = [] if last_indexed == last_stored else None

    def add(self, batch: Batch) -> MentionRow | None:
        """A row, when one is due."""
        if (names := self._names) is not None:
            names += batch.mentions
            if len(names) < _MOST_NAMES and batch.id - self._first < _MOST_BATCHES:
                return None
        first, self._first, self._names = self._first, batch.id + 1, []
        return batch.id, first, None if names is None else mention_text(names)
