"""Runs a certification for the console's page, as a child of the venue.

Each line of its output is how things stand, as JSON. Each line of its input is the page's answer.
"""

import json
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgspec

from jpvenue.certify.guide import Guide
from jpvenue.certify.html_report import as_html
from jpvenue.certify.results import Certification, Outcome
from jpvenue.certify.stage import Stage
from jpvenue.certify.users import (
    PERSON_LOGON_SECONDS,
    SKIPPED,
    STOPPED,
    Instruction,
    Lines,
    Person,
    Skipped,
    Stopped,
)
from jpvenue.errors import VenueError


class _Page(Person):
    def __init__(self) -> None:
        self._answers = Lines(sys.stdin.fileno())
        self._shown: dict[str, Any] = {"prompt": None}
        self._prompts = 0

    def show(self, **changes: Any) -> None:
        self._shown |= changes
        line = memoryview(json.dumps(self._shown).encode() + b"\n")
        with suppress(BrokenPipeError):  # the venue has stopped
            while line:
                line = line[os.write(sys.stdout.fileno(), line) :]

    def progress(self, result: Certification, outcome: Outcome) -> None:
        checks = [msgspec.structs.replace(each, messages=[]) for each in result.outcomes]
        self.show(checks=msgspec.to_builtins(checks), prompt=None)

    def tell(self, instruction: Instruction, words: str) -> str:
        self._prompt("request", words)
        return ""

    def ask(self, instruction: Instruction, words: str) -> dict[str, int]:
        self._prompt("state", words)
        while not (answer := self._read(None)):
            pass
        self.show(prompt=None)
        return answer

    def check_in(self) -> None:
        self._read(0)

    def say(self, words: str) -> None:
        self._prompt("notice", words)

    def _prompt(self, kind: str, words: str) -> None:
        self._prompts += 1
        self.show(prompt={"number": self._prompts, "kind": kind, "text": words})

    def _read(self, seconds: float | None) -> dict[str, Any]:
        """An answer to an earlier prompt counts for nothing."""
        try:
            answer: dict[str, Any] = json.loads(self._answers.read(seconds) or "{}")
        except EOFError:
            raise Stopped(STOPPED) from None
        if answer.get("prompt") != self._prompts:
            return {}
        if answer.get("skip"):
            raise Skipped(SKIPPED)
        return answer


def _main(data: str, session: str, symbol: str | None = None) -> None:
    page = _Page()
    try:
        stage = Stage(Path(data), session, symbol, None)
        result = Guide(stage, page.progress, PERSON_LOGON_SECONDS).run(lambda: page)
    except VenueError as error:
        page.show(error=str(error), prompt=None)
    else:
        ending = {"verdict": result.verdict, "tally": result.tally, "stopped": result.stopped}
        page.show(**ending, report=as_html(result), prompt=None)


if __name__ == "__main__":
    _main(*sys.argv[1:])
