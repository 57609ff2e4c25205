"""Has each busy day summarized soon after it closes, by a process that yields to the venue."""

import asyncio
import os
import subprocess
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path

from jpvenue.errors import VenueError
from jpvenue.journal.reader import JournalReader
from jpvenue.posttrade.summary_files import SummaryFiles

_POLL_SECONDS = 0.5
_LOWEST_PRIORITY = 19


async def summarize_closed_days(reader: JournalReader) -> None:
    """Never returns. It follows the stored journal, so a standby has its own summaries ready."""
    child, open_day = None, date.min
    try:
        while True:
            await asyncio.sleep(_POLL_SECONDS)
            if child is not None and child.poll() is None:
                continue
            # A day with no summary is only slower to read. A RuntimeError is for want of a thread.
            with suppress(VenueError, OSError, RuntimeError):
                if (last := reader.last()) is not None and last.day != open_day:
                    since, open_day = open_day, last.day
                    _end(child)
                    child = await asyncio.to_thread(_start_if_wanted, reader.folder, since)
    finally:
        _end(child)


def _start_if_wanted(folder: Path, since: date) -> subprocess.Popen[bytes] | None:
    """The event loop's own way to start a process would hold it up, to fork the venue's memory."""
    with JournalReader(folder) as reader:
        files = SummaryFiles(reader, reader.days())
        if not any(files.is_wanted(day) for day in files.closed_days if day >= since):
            return None
    child = subprocess.Popen(
        [sys.executable, "-P", "-m", "jpvenue.posttrade.summarizer", folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        process_group=0,  # out of reach of a terminal's Ctrl-C
    )
    with suppress(OSError):
        os.setpriority(os.PRIO_PROCESS, child.pid, _LOWEST_PRIORITY)
    return child


def _end(child: subprocess.Popen[bytes] | None) -> None:
    if child is not None:
        with child:
            child.kill()
