"""Copies a journal as it stood at one commit, even while its venue runs."""

import sqlite3
from contextlib import closing
from pathlib import Path

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.database import FILE_NAME, connect

# An empty file, in a folder that has been served with a config other than the packaged example.
CONFIGURED = "configured"
# What a replicated venue knows of its stream. One that cannot be decoded proves nothing.
REPLICA = "replica"


def back_up(folder: Path, copy: Path) -> None:
    """`copy` becomes a data folder. It gets its journal only once that is whole."""
    draft = copy / f"{FILE_NAME}.partial"
    with closing(connect(folder, writing=False)) as source:
        try:
            copy.mkdir(mode=0o700, parents=True, exist_ok=True)
            if any(copy.iterdir()):
                raise UsageError(f"{copy} is not empty; give a new folder")
        except OSError as error:
            raise UsageError(f"{copy} cannot be a data folder: {error.strerror}") from None
        try:
            with closing(sqlite3.connect(draft)) as target:
                source.backup(target)
        except sqlite3.Error as error:
            draft.unlink(missing_ok=True)
            raise VenueError(f"the backup to {copy} failed: {error}") from None
    if (folder / CONFIGURED).exists():
        (copy / CONFIGURED).touch()
    if (folder / REPLICA).exists():  # the copy must know that others may be newer
        (copy / REPLICA).touch(0o600)
        (copy / REPLICA).write_text("backup")
    draft.replace(copy / FILE_NAME)
