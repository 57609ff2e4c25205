"""A program that stands for the order system's user: a line of JSON in, and a line out."""

import json
import os
import signal
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from jpvenue.certify.users import Instruction, Lines, NeverBegan, Skipped, Stopped, Unanswered, User
from jpvenue.inputs import scalars
from jpvenue.inputs.nodes import safe, shown

_ANSWER_SECONDS = 30
_GOODBYE_SECONDS = 5
_SHELL_COULD_NOT_RUN = (126, 127)


class Driver(User):
    description = "a driver"  # not its command, which may hold a password
    patience = 10
    state_patience = 4

    def __init__(self, command: str, environment: Mapping[str, str]) -> None:
        """The shell runs it, in a process group of its own, so that all of it can be ended."""
        pipe, variables = subprocess.PIPE, {**os.environ, **environment}
        self._process = process = subprocess.Popen(
            command, shell=True, stdin=pipe, stdout=pipe, env=variables, start_new_session=True
        )
        assert process.stdin is not None
        assert process.stdout is not None
        self._instructions, self._answers = process.stdin, Lines(process.stdout.fileno())

    def tell(self, instruction: Instruction, words: str) -> str:
        answer = self._exchange(instruction)
        return f" The driver had answered {safe(json.dumps(answer))[:200]}." if answer else ""

    def ask(self, instruction: Instruction, words: str) -> dict[str, int]:
        answer = self._exchange(instruction)
        try:
            return {key: scalars.integer(str(answer.get(key))) for key in ("filled", "open")}
        except ValueError:
            raise Stopped(
                f"The driver answered `state` with {shown(json.dumps(answer))}, "
                'not with two whole numbers such as {"filled": 100, "open": 300}.'
            ) from None

    def check_in(self) -> None:
        if (status := self._process.poll()) in _SHELL_COULD_NOT_RUN:
            raise NeverBegan("the driver's command could not be run; check --driver")
        if status is not None:
            raise Stopped(f"The driver ended, with status {status}, before the plan did.")

    def close(self) -> None:
        """The end of its input tells it to end. It is given time to log out."""
        with suppress(OSError):
            self._instructions.close()
        for how in (signal.SIGTERM, signal.SIGKILL):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GOODBYE_SECONDS)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, how)
        with self._process:  # leaving it closes the pipes and reaps the shell
            pass

    def _exchange(self, instruction: Instruction) -> dict[str, Any]:
        try:
            self._instructions.write(json.dumps(instruction).encode() + b"\n")
            self._instructions.flush()
            while (line := self._answers.read(_ANSWER_SECONDS)) == "":
                pass
        except (EOFError, BrokenPipeError):
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_GOODBYE_SECONDS)
            self.check_in()
            raise Stopped("The driver closed its input or output before the plan ended.") from None
        if line is None:
            raise Stopped(
                f"The driver did not answer `{instruction['do']}` in {_ANSWER_SECONDS} s. "
                "It must print one line for each that it reads, and flush it."
            )
        answer = None
        with suppress(ValueError, RecursionError):
            answer = json.loads(line)
        if not isinstance(answer, dict):
            raise Stopped(
                f"The driver printed {shown(line)}, which is not a JSON object. "
                "Its logs belong on standard error."
            )
        if answer.get("skip"):
            skipped = Unanswered if instruction["do"] == "state" else Skipped
            raise skipped(f"The driver skipped `{instruction['do']}` for {instruction['id']}.")
        return answer
