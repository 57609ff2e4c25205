"""The process that a venue starts to make the summaries that its closed days lack."""

import gc
import os
import sys
import threading
from pathlib import Path

from jpvenue.errors import VenueError
from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade.history import History


def _end_with_the_venue() -> None:
    """The system closes the venue's end of standard input however the venue ends."""
    os.read(0, 1)
    os._exit(0)


def _summarize_all(history: History) -> None:
    """The latest first, since their obligations are the open ones."""
    for day in reversed(history.days):
        try:
            history.summarize(day)
        except VenueError as error:
            if day not in history.reader.archived():
                print(f"{day} has no summary, so its reports are slow: {error}", file=sys.stderr)


def _main(folder: str) -> None:
    threading.Thread(target=_end_with_the_venue, daemon=True).start()
    gc.disable()  # it reads millions of events and makes no cycles
    try:
        with JournalReader(Path(folder)) as reader:
            _summarize_all(History(reader))
    except VenueError as error:
        sys.exit(f"The closed days were not summarized: {error}")


if __name__ == "__main__":
    _main(*sys.argv[1:])
