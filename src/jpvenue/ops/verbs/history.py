"""Verbs that read the journal. They can be slow, so each runs in a process of its own."""

from typing import Any

from msgspec import structs

from jpvenue.journal.reader import JournalReader
from jpvenue.logs.search import Query, Search
from jpvenue.ops.verb import verb

_history = verb("History", changes=False, reads_journal=True)
_USUAL_ROWS, _MOST_ROWS = 200, 10_000


@_history
async def logs(journal: JournalReader, query: Query) -> Any:
    """Search the messages, session events and operator's actions."""
    bounded = structs.replace(query, last=min(query.last or _USUAL_ROWS, _MOST_ROWS))
    return [entry.as_json() for entry in Search(journal, bounded).entries()]
