"""Plays a whole scenario."""

import time
from collections.abc import Generator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from jpvenue.config.load import config_from
from jpvenue.errors import UsageError, VenueError
from jpvenue.inputs.mistakes import Warn, unheard
from jpvenue.journal.recovery import Progress, no_progress
from jpvenue.scenario.junit import Case
from jpvenue.scenario.play import Play
from jpvenue.scenario.script import Script
from jpvenue.scenario.steps import Step
from jpvenue.testing import Venue


class Failure(NamedTuple):
    place: str
    step: Step
    lines: list[str]


def run(script: Script, data: Path | None, warn: Warn = unheard) -> Case:
    """It stops at the first step that fails."""
    started = time.monotonic()
    with closing(failures(script, data, warn=warn)) as found:
        first = next(found, None)
    failure = [f"{first.place}:", *first.lines] if first else []
    return Case(script.path.stem, script.name, time.monotonic() - started, failure)


def failures(
    script: Script, data: Path | None, progress: Progress = no_progress, warn: Warn = unheard
) -> Generator[Failure, None, None]:
    """With no `data`, on a throwaway venue."""
    with ExitStack() as opened:
        passwords = {}
        if data is None:
            venue = opened.enter_context(closing(Venue(script.config)))
            config = config_from(venue.config, script.path, warn)  # so that errors name this file
            passwords = {session.id: session.password for session in config.sessions}
            venue.start()
            data = venue.data
        play = opened.enter_context(closing(Play(data, passwords)))
        for place, step in script.steps:
            try:
                play.log_on_for(step)
            except UsageError as error:
                raise UsageError(f"{place}: {error}") from None
        for done, (place, step) in enumerate(script.steps, 1):
            try:
                lines = play.perform(step)
            except (VenueError, OSError) as error:
                lines = [str(error)]
            if lines:
                yield Failure(place, step, lines)
            progress(done, len(script.steps))
