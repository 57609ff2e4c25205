"""Reads the fields and repeating groups of a request."""

from collections.abc import Sequence
from typing import TypeVar

from jpvenue.core.orders import Side
from jpvenue.core.problems import Code, Problem
from jpvenue.protocols.fix import codes, routing
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.reports import Flaw
from jpvenue.protocols.text import printable

_Word = TypeVar("_Word")
Pairs = Sequence[tuple[str, str]]

_LONGEST_ID = 32
_SIDES = codes.inverse(codes.SIDE)


class Unanswerable(Exception):
    """No report could describe the request, so the reply is 35=3."""

    def __init__(self, tag: str, reason: Flaw, text: str) -> None:
        self.tag, self.reason, self.text = tag, reason, f"BAD_FIELD: {text}"


def bad_value(tag: str, value: str | None, reason: Flaw = "out_of_range") -> Unanswerable:
    if not value:
        return Unanswerable(tag, "missing", f"tag {tag} is required")
    return Unanswerable(tag, reason, f"tag {tag} cannot be {printable(value[:40])}")


def entries(pairs: Pairs, count_tag: str, first_tag: str) -> list[Pairs]:
    """Each runs from its first tag to the next entry's, and the last to the end of `pairs`."""
    counts = [at for at, (tag, _) in enumerate(pairs) if tag == count_tag]
    starts = [at for at, (tag, _) in enumerate(pairs) if tag == first_tag]
    if len(counts) > 1:
        raise Unanswerable(count_tag, "repeated", f"tag {count_tag} comes twice")
    if starts and [starts[0] - 1] != counts:
        text = f"the group {count_tag} must be its count, then entries that begin with {first_tag}"
        raise Unanswerable(count_tag, "group_order", text)
    count = pairs[counts[0]][1] if counts else "0"
    if not count or count.lstrip("0") != str(len(starts) or ""):
        text = f"{count_tag}={quotable(count)}, but tag {first_tag} begins {len(starts)} entries"
        raise Unanswerable(count_tag, "group_count", text)
    return [pairs[start:end] for start, end in zip(starts, [*starts[1:], None], strict=False)]


class FieldReader:
    """It keeps the first fault that a report can tell of, and raises any other."""

    __slots__ = ("fault", "fields")

    def __init__(self, fields: Fields, fault: Problem | None = None) -> None:
        self.fields = fields
        self.fault = fault

    def note_fault(self, code: Code, text: str) -> None:
        self.fault = self.fault or Problem(code, printable(text[:200]))

    def echoed(self, tag: str) -> str | None:
        value = self.fields.get(tag)
        if not value or (value.isascii() and value.isprintable()):
            return value or None
        self.note_fault("BAD_FIELD", f"tag {tag} must be printable ASCII")
        return printable(value)

    def required(self, tag: str) -> str:
        if (value := self.echoed(tag)) is None:
            raise bad_value(tag, None)
        return value

    def identifier(self, tag: str) -> str:
        value = self.required(tag)
        if len(value) > _LONGEST_ID:
            self.note_fault("BAD_FIELD", f"tag {tag} is over {_LONGEST_ID} characters")
        return value

    def choice(self, tag: str, words: dict[str, _Word]) -> _Word | None:
        if (value := self.fields.get(tag)) is None:
            return None
        if value not in words:
            self.note_fault("UNSUPPORTED", f"{tag}={value} is not one of {', '.join(words)}")
        return words.get(value)

    def side(self) -> Side:
        value = self.fields.get("54")
        if value not in _SIDES:
            raise bad_value("54", value)
        return _SIDES[value]

    def side_if_given(self) -> Side | None:
        return self.side() if "54" in self.fields else None

    def check_routing(self) -> None:
        for tag in sorted(routing.TAGS):
            self.echoed(tag)
