"""Which tags and values a message carries, compiled once into a template."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from jpvenue.protocols.fix.codec import SOH, encode


class Field(NamedTuple):
    """A report's attribute `name` goes out as `tag`, unless it is None.

    `codes` has the value for each of the attribute's words, or None where the tag is left out.
    """

    name: str
    tag: int
    codes: Mapping[Any, object] | None = None


class Layout:
    def __init__(self, fields: Sequence[Field]) -> None:
        self.fields = fields
        self.encode = _compile(fields)

    def without(self, *tags: int) -> "Layout":
        return Layout([field for field in self.fields if field.tag not in tags])

    def recoded(self, tag: int, changes: Mapping[object, object]) -> "Layout":
        """With some values of one tag replaced by others, or by None."""

        def recode(field: Field) -> Field:
            old = (field.codes or {}).items()
            return field._replace(codes={word: changes.get(code, code) for word, code in old})

        return Layout([recode(field) if field.tag == tag else field for field in self.fields])


def _compile(fields: Sequence[Field]) -> Callable[[object], str]:
    """One expression for the whole body, as `dataclasses` writes its methods.

    It is three times as quick as a loop over the fields. No client's text is part of its source.
    """
    tables = {
        f"codes_{field.tag}": {None: ""}
        | {word: encode([(field.tag, code)]) for word, code in field.codes.items()}
        for field in fields
        if field.codes
    }
    pieces = (
        f"codes_{tag}[report.{name}]"
        if codes
        else f"'' if report.{name} is None else f'{tag}={{report.{name}}}{SOH}'"
        for name, tag, codes in fields
    )
    template: Callable[[object], str] = eval(
        f"lambda report: ''.join([{', '.join(pieces)}])", tables
    )
    return template
