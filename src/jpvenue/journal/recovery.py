"""Rebuilds the engine from the latest snapshot and the commands after it."""

from collections.abc import Callable

from jpvenue.core.engine import Engine
from jpvenue.core.snapshot import restore_snapshot
from jpvenue.core.units import Instant
from jpvenue.errors import VenueError
from jpvenue.journal.database import reporting_damage
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.records import Step

# Told how many batches are done, and how many there are.
Progress = Callable[[int, int], None]


def no_progress(done: int, total: int) -> None:
    pass


def recover(reader: JournalReader, engine: Engine, progress: Progress = no_progress) -> Instant:
    """Fill a new engine, and return the latest time that the venue is known to have reached."""
    last = reader.last()
    if last is None:
        return 0
    start = max(reader.snapshots(), default=0)
    if start:
        with reporting_damage(reader.folder):
            restore_snapshot(engine, reader.snapshot(start))
    reached = last.time
    for stamp, steps in reader.steps(range(start + 1, last.batch + 1)):
        replay(engine, stamp.batch, steps)
        reached = max(reached, time_reached(stamp.time, steps))
        progress(stamp.batch - start, last.batch - start)
    return reached


def time_reached(batch_time: Instant, steps: list[Step]) -> Instant:
    """In the midst of a jump of the clock, a step knows where the jump ends."""
    return max(batch_time, steps[-1].time) if steps else batch_time


def replay(engine: Engine, batch: int, steps: list[Step]) -> None:
    """What was reported stands, so an engine that would now decide otherwise must not go on."""
    for step in steps:
        if engine.execute(step.command, step.time) != step.events:
            raise VenueError(
                f"batch {batch} of the journal was written by a release whose rules differ from "
                "this one's. Start that release on this folder and stop it cleanly, then upgrade."
            )
