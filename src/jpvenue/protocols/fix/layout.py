"""Which tags and values a message carries, compiled once into a template."""

from collections.abc import Mapping, Sequence
from operator import attrgetter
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
        self._values = attrgetter(*(field.name for field in fields))
        self._slots = [(f"{field.tag}=", _encoded(field)) for field in fields]

    def encode(self, report: object) -> str:
        return "".join(
            [
                encoded[value] if encoded else f"{start}{value}{SOH}"
                for (start, encoded), value in zip(self._slots, self._values(report))  # noqa: B905
                if value is not None
            ]
        )

    def without(self, *tags: int) -> "Layout":
        return Layout([field for field in self.fields if field.tag not in tags])

    def recoded(self, tag: int, changes: Mapping[object, object]) -> "Layout":
        """With some values of one tag replaced by others, or by None."""

        def recode(field: Field) -> Field:
            old = (field.codes or {}).items()
            return field._replace(codes={word: changes.get(code, code) for word, code in old})

        return Layout([recode(field) if field.tag == tag else field for field in self.fields])


def _encoded(field: Field) -> dict[Any, str]:
    return {word: encode([(field.tag, code)]) for word, code in (field.codes or {}).items()}
