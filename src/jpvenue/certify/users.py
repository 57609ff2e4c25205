"""Whoever works the order system during a plan, and the words in which they are addressed."""

import math
import os
import select
import time
from abc import ABC, abstractmethod
from typing import Any

from jpvenue.scenario.steps import Ask

Instruction = dict[str, Any]
SKIPPED, STOPPED = "The tester skipped it.", "The tester stopped it."
PERSON_LOGON_SECONDS = 3600
_LONGEST_LINE = 1 << 20


class Skipped(Exception):
    """The rest of a check cannot be seen. The text says why."""


class Unanswered(Skipped):
    """The order system's state cannot be seen, but the check can go on."""


class Stopped(Exception):
    """The plan cannot go on. The text says why."""


class NeverBegan(Stopped):
    """For a mistake in the command, which is no verdict on the client."""


class User(ABC):
    description: str
    patience: float  # seconds, for the request that it has been told to make
    state_patience: float  # and for a wrong answer to come right

    @abstractmethod
    def tell(self, instruction: Instruction, words: str) -> str:
        """Have it make a request, and give any remark of its own. Raises Skipped or Stopped."""

    @abstractmethod
    def ask(self, instruction: Instruction, words: str) -> dict[str, int]:
        """What the order system shows: `filled` and `open`."""

    @abstractmethod
    def check_in(self) -> None:
        """Called now and then while the guide waits."""

    def say(self, words: str) -> None:  # noqa: B027
        """Something that needs no answer."""

    def close(self) -> None:  # noqa: B027
        pass


class Person(User):
    """Takes as long as they like, and is asked each question once."""

    description = "a person"
    patience = math.inf
    state_patience = 0


class Lines:
    """Reads a pipe or a terminal a line at a time, without waiting for ever."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor, self._buffer = descriptor, b""

    def read(self, seconds: float | None) -> str | None:
        """None if no whole line came in time. Raises EOFError."""
        deadline = None if seconds is None else time.monotonic() + seconds
        while b"\n" not in self._buffer and len(self._buffer) < _LONGEST_LINE:
            left = deadline and max(0, deadline - time.monotonic())
            if not select.select([self._descriptor], [], [], left)[0]:
                return None
            if not (more := os.read(self._descriptor, 1 << 16)):
                raise EOFError
            self._buffer += more
        line, _, self._buffer = self._buffer.partition(b"\n")
        return line.decode(errors="replace").strip().lstrip("\ufeff")


def in_words(ask: Ask, known_as: str) -> str:
    """`known_as` is the order's id in the plan, with its first ClOrdID once it has one."""
    if ask.do == "state":
        return f"What does your system show for {known_as}?"
    if ask.do == "cancel":
        return f"Cancel {known_as}."
    if ask.do == "replace":
        return f"Replace {known_as}: a total quantity of {ask.quantity:,}, at {ask.price}."
    conditions = [
        (ask.time_in_force or "day").replace("_", "-"),
        ask.type not in (None, "limit", "market") and str(ask.type).replace("_", "-"),
        ask.post_only and "post-only",
        ask.minimum and f"with a minimum quantity of {ask.minimum:,}",
    ]
    order = f"{ask.side} {ask.quantity:,} of {ask.symbol} at {ask.price or 'market'}"
    return f"Send order {known_as}: {', '.join([order, *map(str, filter(None, conditions))])}."
