"""Text, lists and mappings that remember their line."""

import re
from typing import Any, NamedTuple

from jpvenue.errors import UsageError

# All before an @ that a host could follow. A list's items are split at spaces, so an item with no
# scheme or user may still be the end of a password.
_CREDENTIALS = re.compile(r"(?s)^([^@]{0,40}?\w://)?.*@(?! ?[\d,]*(\.\d+)?$)")


class Text(str):
    line = 0


class Items(list[Any]):
    line = 0


class Fields(dict[str, Any]):
    line = 0


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def text_at(value: str, line: int) -> Text:
    text = Text(value)
    text.line = line
    return text


def line_of(node: object) -> int:
    return getattr(node, "line", 0)


def shown(value: object) -> str:
    """A user's value, quoted, shortened and free of control characters."""
    text = _CREDENTIALS.sub(r"\1***@", str(value))
    return repr(text if len(text) <= 40 else text[:40] + "...")


def safe(text: str) -> str:
    """With every control character escaped, so that it cannot act on a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\u3000" else ascii(c)[1:-1] for c in text)


def located(source: object, line: int, message: str) -> UsageError:
    place = f"{source}, line {line}" if line else str(source)
    return UsageError(f"{place}: {message}" if place else message)
