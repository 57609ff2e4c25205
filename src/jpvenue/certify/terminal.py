"""A person at a terminal, who works the order system by hand."""

import sys

from jpvenue.certify.users import SKIPPED, Instruction, Lines, Person, Skipped, Stopped
from jpvenue.inputs import scalars
from jpvenue.inputs.nodes import safe

_INDENT = " " * 8


class Terminal(Person):
    def __init__(self) -> None:
        self._keyboard = Lines(sys.stdin.fileno())
        self._is_told = False

    def tell(self, instruction: Instruction, words: str) -> str:
        self.say(f"{words} (Or type s and Enter to skip this check.)")
        self._is_told = True
        return ""

    def ask(self, instruction: Instruction, words: str) -> dict[str, int]:
        self.say(words)
        return {key: self._quantity(key) for key in ("filled", "open")}

    def check_in(self) -> None:
        if self._is_told:
            self._read(0)

    def say(self, words: str) -> None:
        print(safe(_INDENT + words), flush=True)
        self._is_told = False

    def _quantity(self, which: str) -> int:
        while True:
            print(f"{_INDENT}  The {which} quantity (s to skip): ", end="", flush=True)
            try:
                return scalars.integer(self._read(None))
            except ValueError:
                self.say("  Type a whole number, such as 300.")

    def _read(self, seconds: float | None) -> str:
        try:
            typed = self._keyboard.read(seconds) or ""
        except EOFError:
            raise Stopped("Nobody is there to answer. To run unattended, give --driver.") from None
        if scalars.keyword(typed) in ("s", "skip"):
            raise Skipped(SKIPPED)
        return typed
