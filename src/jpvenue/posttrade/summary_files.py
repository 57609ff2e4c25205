"""Keeps each closed day's summary beside the journal, from which it can always be made again."""

import os
from contextlib import closing, suppress
from datetime import date
from pathlib import Path

from msgspec import Struct

from jpvenue.journal.database import FILE_NAME
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.side_file import SideFile, read_side_file

VERSION = 1
_FOLDER = "summaries"
# A day within both of these is read in a few hundredths of a second, and gets no summary.
_QUICK_BATCHES, _QUICK_BYTES = 2000, 1 << 20


class _File(Struct):
    source: tuple[int, ...]
    summary: bytes


class SummaryFiles:
    """A file that is damaged, half written or made from other batches counts as missing."""

    def __init__(self, reader: JournalReader, days: dict[date, range]) -> None:
        self._reader, self._folder = reader, reader.folder / _FOLDER
        self.closed_days = dict(days if reader.is_archive else list(days.items())[:-1])

    def read(self, day: date) -> bytes | None:
        with suppress(OSError):
            file = read_side_file(self._path(day), _File) if day in self.closed_days else None
            if file is not None and file.source == self._source(day):
                return file.summary
        return None

    def is_wanted(self, day: date) -> bool:
        """True for a day that is closed, slow to read, and without its summary."""
        if (batches := self.closed_days.get(day)) is None:
            return False
        is_slow = (
            len(batches) > _QUICK_BATCHES or self._reader.size_of_steps(batches) > _QUICK_BYTES
        )
        return is_slow and self.read(day) is None

    def write(self, day: date, summary: bytes) -> None:
        with suppress(OSError):  # the day goes on being read in full
            self._path(day).unlink(missing_ok=True)
            with closing(SideFile(self._path(day))) as file:
                file.write(_File(self._source(day), summary))

    def can_be_written(self) -> bool:
        """Only by the journal's owner, since the venue could not replace what root had made."""
        with suppress(OSError):
            if (self._reader.folder / FILE_NAME).stat().st_uid == os.geteuid():
                self._folder.mkdir(mode=0o700, exist_ok=True)
                return os.access(self._folder, os.W_OK)
        return False

    def drop_archived(self) -> None:
        for day in self._reader.archived():
            with suppress(OSError):
                self._path(day).unlink()

    def _path(self, day: date) -> Path:
        return self._folder / day.isoformat()

    def _source(self, day: date) -> tuple[int, ...]:
        """A batch's wall time, in nanoseconds, tells it from another journal's of that number."""
        ends = self.closed_days[day][0], self.closed_days[day][-1]
        return VERSION, *ends, *map(self._reader.wall_of, ends)
