"""Prints a message on one line, raw, or field by field."""

from collections.abc import Iterator, Sequence
from typing import Literal

from jpvenue.inputs.nodes import safe
from jpvenue.logs.fields import Field
from jpvenue.logs.messages import Content
from jpvenue.protocols.fix.codec import SOH

View = Literal["line", "raw", "full"]


def print_message(
    head: str, content: Content, view: View, problems: Sequence[str] = (), tail: str = ""
) -> None:
    body = content.raw.replace(SOH, "|") if view == "raw" else content.line
    print(safe(f"{head} {body} {tail}".strip()))
    if view == "full":
        for line in _field_lines(content.fields):
            print(safe(line))
    for problem in problems:
        print(safe(f"  ! {problem}"))
    if view == "full" and content.fields:
        print()


def _field_lines(fields: Sequence[Field]) -> Iterator[str]:
    entries: list[int] = []  # the number of the current entry at each depth
    for field in fields:
        indent = "  " + "    " * field.depth
        if field.depth and entries[field.depth - 1 : field.depth] != [field.entry]:
            yield f"{indent}entry {field.entry}"
        entries = [*entries[: field.depth - 1], field.entry] if field.depth else []
        meaning = f"  ({field.meaning})" if field.meaning else ""
        yield f"{indent}{field.tag:>5} {field.name:24} {field.value}{meaning}"
