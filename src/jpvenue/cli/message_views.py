"""Prints a message on one line, raw, or field by field."""

from collections.abc import Sequence
from typing import Literal

from jpvenue.inputs.nodes import safe
from jpvenue.logs.messages import Content
from jpvenue.protocols.fix.codec import SOH

View = Literal["line", "raw", "full"]


def print_message(head: str, content: Content, view: View, problems: Sequence[str] = ()) -> None:
    body = content.raw.replace(SOH, "|") if view == "raw" else content.line
    print(safe(f"{head} {body}".strip()))
    if view == "full":
        for field in content.fields:
            meaning = f"  ({field.meaning})" if field.meaning else ""
            print(safe(f"  {field.tag:>5} {field.name:24} {field.value}{meaning}"))
    for problem in problems:
        print(safe(f"  ! {problem}"))
    if view == "full" and content.fields:
        print()
