"""The certification that the console's page is showing. A child process leads it."""

import asyncio
import json
import sys
from pathlib import Path
from typing import Any

from jpvenue.errors import UsageError

_GUIDE = "jpvenue.certify.console"
_LONGEST_LINE = 64 << 20  # the last one holds the report


class Certifying:
    """The child ends when its input does, and so with the venue at the latest."""

    def __init__(self, folder: Path) -> None:
        self.shown: dict[str, Any] = {"session": None, "running": False}
        self._folder = folder
        self._input: asyncio.StreamWriter | None = None

    def start(self, session: str, symbol: str | None) -> None:
        if self.shown["running"]:
            raise UsageError(f"{self.shown['session']} is being certified; stop that first")
        self.shown = {"session": session, "running": True}
        self._following = asyncio.create_task(self._follow([session, *filter(None, [symbol])]))

    def answer(self, answer: dict[str, Any]) -> None:
        prompt = self.shown.get("prompt")
        if self._input is None or prompt is None or prompt["number"] != answer["prompt"]:
            raise UsageError("that question is no longer being asked")
        self._input.write(json.dumps(answer).encode() + b"\n")

    def stop(self) -> None:
        if self._input is None:
            raise UsageError("no certification is running")
        self._input.close()

    async def _follow(self, arguments: list[str]) -> None:
        try:
            child = await asyncio.create_subprocess_exec(
                *(sys.executable, "-P", "-m", _GUIDE, str(self._folder), *arguments),
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
                limit=_LONGEST_LINE,
            )
            self._input = child.stdin
            assert child.stdout is not None
            async for line in child.stdout:
                self.shown |= json.loads(line)
            await child.wait()
        finally:
            self._input = None
            self.shown |= {"running": False, "prompt": None}
