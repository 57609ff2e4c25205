"""Which tags and values a message carries, compiled once into a template."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from jpvenue.protocols.fix.codec import SOH, encode
from jpvenue.protocols.fix.versions import EVERY, Versions

Template = Callable[[Any], str]


class Field(NamedTuple):
    """A report's attribute `name` goes out as `tag`, unless it is None.

    `codes` has the value for each of the attribute's words, or None where the tag is left out.
    With several names, a word is a tuple of their values.
    """

    name: str | tuple[str, ...]
    tag: int
    codes: Mapping[Any, str | None] | None = None
    versions: Versions = EVERY
    members: Sequence["Field"] = ()
    sifts: bool = False  # the words are the client's, and one that has no code is left out


def fixed(tag: int, value: object, versions: Versions = EVERY) -> Field:
    return Field((), tag, {(): str(value)}, versions)


def group(name: str, tag: int, members: Sequence[Field], versions: Versions = EVERY) -> Field:
    """The attribute holds the entries, and `tag` counts them."""
    return Field(name, tag, None, versions, members)


@dataclass(frozen=True)
class Layout:
    report: type
    type: str  # tag 35
    fields: Sequence[Field]
    versions: Versions = EVERY

    @cached_property
    def encode(self) -> Template:
        return _compile(self.fields)

    def edited(self, edit: Callable[[Field], Field | None]) -> "Layout":
        """`edit` sees each field, in groups too, and gives what takes its place, if anything."""
        return Layout(self.report, self.type, _edited(self.fields, edit), self.versions)

    def every_field(self) -> Iterator[Field]:
        return _flattened(self.fields)


def _edited(fields: Sequence[Field], edit: Callable[[Field], Field | None]) -> list[Field]:
    kept = filter(None, map(edit, fields))
    return [each._replace(members=_edited(each.members, edit)) for each in kept]


def _flattened(fields: Sequence[Field]) -> Iterator[Field]:
    for field in fields:
        yield field
        yield from _flattened(field.members)


def _compile(fields: Sequence[Field]) -> Template:
    """One expression for the whole body, as `dataclasses` writes its methods.

    It is three times as quick as a loop over the fields. No client's text is part of its source.
    """
    helpers: dict[str, object] = {}
    pieces = []
    for at, (name, tag, codes, _, members, sifts) in enumerate(fields):
        names = (name,) if isinstance(name, str) else name
        value, helper = ", ".join(f"report.{each}" for each in names) or "()", f"helper_{at}"
        if codes:
            helpers[helper] = {None: ""} | {word: encode([(tag, codes[word])]) for word in codes}
            pieces.append(f"{helper}.get({value}, '')" if sifts else f"{helper}[{value}]")
        elif members:
            helpers[helper] = _compile(members)
            entries = f"f'{tag}={{len({value})}}{SOH}' + ''.join(map({helper}, {value}))"
            pieces.append(f"'' if {value} is None else {entries}")
        else:
            pieces.append(f"'' if {value} is None else f'{tag}={{{value}}}{SOH}'")
    template: Template = eval(f"lambda report: ''.join([{', '.join(pieces)}])", helpers)
    return template
