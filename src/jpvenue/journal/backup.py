"""Copies a journal as it stood at one commit, even while its venue runs."""

import sqlite3
from contextlib import closing
from pathlib import Path

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.database import DRAFT, FILE_NAME, connect, making_folder

# An empty file, in a folder that has been served with a config other than the packaged example.
CONFIGURED = "configured"
# What a replicated venue knows of its stream. One that cannot be decoded proves nothing.
REPLICA = "replica"


def back_up(folder: Path, copy: Path) -> None:
    """`copy` becomes a data folder. It gets its journal only once that is whole."""
    draft = copy / DRAFT
    with closing(connect(folder, writing=False)) as source:
        with making_folder(copy):
            if any(copy.iterdir()):
                raise UsageError(f"{copy} is not empty; give a new folder")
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
