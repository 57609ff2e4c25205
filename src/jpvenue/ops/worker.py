"""Runs a verb that reads the journal in a child process, so that the venue's loop never waits."""

import asyncio
import gc
import json
import os
import sys
from pathlib import Path
from typing import Any

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.reader import JournalReader
from jpvenue.ops.verbs import VERBS

_AT_ONCE = 2


class Workers:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._places = asyncio.Semaphore(_AT_ONCE)

    async def run(self, verb: str, given: dict[str, Any]) -> bytes:
        """The answer, as JSON."""
        pipe = asyncio.subprocess.PIPE
        async with self._places:
            child = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", __name__, self._folder, verb),
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
            )
            try:
                answer, complaint = await child.communicate(json.dumps(given).encode())
            finally:
                if child.returncode is None:
                    child.kill()
        if child.returncode:
            failure = UsageError if child.returncode == UsageError.status else VenueError
            raise failure(complaint.decode(errors="replace").strip()[-500:])
        return answer


def _main(folder: str, name: str) -> None:
    os.nice(10)
    gc.disable()  # a report makes millions of rows and no cycles, and the process is short
    verb = VERBS[name]
    try:
        with JournalReader(Path(folder)) as journal:
            work: Any = verb.function(journal, **verb.parse(json.load(sys.stdin)))
            json.dump(asyncio.run(work), sys.stdout)
    except VenueError as error:
        print(error, file=sys.stderr)
        sys.exit(error.status)


if __name__ == "__main__":
    _main(*sys.argv[1:])
