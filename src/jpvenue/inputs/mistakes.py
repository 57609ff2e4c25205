"""What is wrong with a file, gathered so that one run reports it all."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from jpvenue.errors import UsageError

# Told of what was passed over or taken another way, though the file can be used.
Warn = Callable[[str], None]
MOST_SHOWN = 10


def unheard(warning: str) -> None:
    pass


class SeveralMistakes(UsageError):
    def __init__(self, messages: list[str]) -> None:
        super().__init__(" | ".join(messages))
        self.messages = messages


class Mistakes:
    def __init__(self) -> None:
        self._messages: list[str] = []
        self._count = 0

    def add(self, error: UsageError) -> None:
        self._count += 1
        if self._count <= MOST_SHOWN:
            self._messages.append(str(error))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except UsageError as error:
            self.add(error)

    def check(self) -> None:
        if self._count == 1:
            raise UsageError(self._messages[0])
        if self._count:
            more = self._count - len(self._messages)
            raise SeveralMistakes(self._messages + [f"and {more:,} more"] * bool(more))
