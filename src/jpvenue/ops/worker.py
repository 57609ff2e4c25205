"""Runs a verb that reads the journal in a child process, so that the venue's loop never waits."""

import asyncio
import gc
import json
import os
import sys
import time
from collections.abc import AsyncIterator, Callable
from pathlib import Path
from typing import Any

from jpvenue.errors import UsageError, VenueError
from jpvenue.journal.reader import JournalReader
from jpvenue.journal.recovery import Progress, no_progress
from jpvenue.ops.verbs import VERBS
from jpvenue.posttrade.history import History

_AT_ONCE = 2
_CHUNK_BYTES = 1 << 20
_PROGRESS_SECONDS = 0.2
_WITH_PROGRESS = "--progress"


class Stopping(VenueError):
    def __init__(self) -> None:
        super().__init__("the venue is stopping")


class Workers:
    def __init__(self, folder: Path, stopping: asyncio.Event) -> None:
        self._folder, self._stopping = folder, stopping
        self._places = asyncio.Semaphore(_AT_ONCE)

    async def run(self, verb: str, given: dict[str, Any]) -> bytes:
        """The answer, as JSON."""
        chunks: list[bytes] = []
        await self._run(chunks.append, given, verb)
        return b"".join(chunks)

    async def run_with_progress(self, verb: str, given: dict[str, Any]) -> AsyncIterator[bytes]:
        """Lines of JSON: any number with `done` and `total`, then one with `answer` or `error`.

        They are queued, so that a caller who does not read them keeps no other waiting.
        """
        chunks: asyncio.Queue[bytes] = asyncio.Queue()
        work = asyncio.create_task(self._run(chunks.put_nowait, given, verb, _WITH_PROGRESS))
        work.add_done_callback(lambda _: chunks.put_nowait(b""))
        try:
            while chunk := await chunks.get():
                yield chunk
            await work
        except VenueError as error:
            yield json.dumps({"error": str(error)}).encode() + b"\n"
        finally:
            work.cancel()

    async def _run(
        self, take: Callable[[bytes], None], given: dict[str, Any], *arguments: str
    ) -> None:
        pipe = asyncio.subprocess.PIPE
        async with self._places:
            child = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", __name__, str(self._folder), *arguments),
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
            )
            stop = asyncio.create_task(self._stopping.wait())
            stop.add_done_callback(lambda _: _end(child))
            try:
                assert child.stdin is not None
                assert child.stdout is not None
                child.stdin.write(json.dumps(given).encode())
                child.stdin.close()
                while chunk := await child.stdout.read(_CHUNK_BYTES):
                    take(chunk)
                _, complaint = await child.communicate()
            finally:
                _end(child)  # its caller may have gone
                stop.cancel()
        if child.returncode and self._stopping.is_set():
            raise Stopping
        if child.returncode:
            failure = UsageError if child.returncode == UsageError.status else VenueError
            raise failure(complaint.decode(errors="replace").strip()[-500:])


def _end(child: asyncio.subprocess.Process) -> None:
    if child.returncode is None:
        child.kill()


def _printed_progress() -> Progress:
    due = 0.0

    def tell(done: int, total: int) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            due = now + _PROGRESS_SECONDS
            print(json.dumps({"done": done, "total": total}), flush=True)

    return tell


def _main(folder: str, name: str, *options: str) -> None:
    os.nice(10)
    gc.disable()  # a report makes millions of rows and no cycles, and the process is short
    verb, has_progress = VERBS[name], _WITH_PROGRESS in options
    try:
        with JournalReader(Path(folder)) as journal:
            history = History(journal, _printed_progress() if has_progress else no_progress)
            work: Any = verb.function(history, **verb.parse(json.load(sys.stdin)))
            answer = asyncio.run(work)
        print(json.dumps({"answer": answer} if has_progress else answer))
    except VenueError as error:
        print(error, file=sys.stderr)
        sys.exit(error.status)


if __name__ == "__main__":
    _main(*sys.argv[1:])
