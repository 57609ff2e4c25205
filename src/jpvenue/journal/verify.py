"""Checks all of a data folder."""

from dataclasses import dataclass
from pathlib import Path

from jpvenue.core.engine import Engine
from jpvenue.journal.database import Damage, reporting_damage, unsealed
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.receipt import check_nothing_is_lost, read_receipt
from jpvenue.journal.recovery import Progress, no_progress, recover


@dataclass
class Contents:
    days: int = 0
    batches: int = 0
    commands: int = 0
    events: int = 0
    log_entries: int = 0
    last_batch: int = 0


def verify(folder: Path, engine: Engine, progress: Progress = no_progress) -> Contents:
    """Raises Damage, or returns what was read. `engine` is a new one, to rehearse recovery on."""
    receipt = read_receipt(folder)  # first: a running venue's journal is never behind it
    with JournalReader(folder) as reader:
        reader.query("BEGIN")  # one view of it, however the venue goes on
        if (verdict := reader.query("PRAGMA integrity_check(1)")[0][0]) != "ok":
            raise Damage(folder, " ".join(verdict.split()))
        contents = Contents(batches=len(reader.held()), last_batch=reader.last_id())
        check_nothing_is_lost(folder, receipt, contents.last_batch)
        _check_batches(reader, contents, progress)
        _check_positions(reader)
        for batch in reader.snapshots():
            reader.snapshot(batch)
        reader.archived()
        if not reader.is_archive:
            recover(reader, engine)
    return contents


def _check_batches(reader: JournalReader, contents: Contents, progress: Progress) -> None:
    with reporting_damage(reader.folder):
        days = reader.days()
    contents.days = len(days)
    held = reader.held()
    for batch, (stamp, traffic) in zip(reader.batches(held), reader.traffic(held), strict=True):
        if stamp.batch not in days.get(stamp.day, ()):
            raise Damage(reader.folder, f"batch {stamp.batch} is not indexed under {stamp.day}")
        contents.commands += len(batch.steps)
        contents.events += sum(len(step.events) for step in batch.steps)
        contents.log_entries += len(traffic)
        progress(stamp.batch - held.start + 1, len(held))
    for (later,) in reader.query("SELECT id FROM batches WHERE id >= ?", held.stop):
        list(reader.batches(range(later, later + 1)))


def _check_positions(reader: JournalReader) -> None:
    for (stream,) in reader.query("SELECT DISTINCT stream FROM positions"):
        rows = reader.query("SELECT position FROM positions WHERE stream = ?", stream)
        with reporting_damage(reader.folder):
            for (stored,) in rows:
                unsealed(stored)
