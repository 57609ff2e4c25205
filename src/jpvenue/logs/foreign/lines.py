"""A log's lines, numbered, with a mail's encoding undone and a view of those to come."""

import binascii
import re
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

# As a logger begins a line.
TIME = re.compile(rb"[\[(]?(?:\d{4}[-/]?\d\d[-/]?\d\d[-T ]|[A-Z][a-z]{2} +\d+ )?\d\d:\d\d:\d\d\S* ")
_QUOTED_PRINTABLE = re.compile(rb"8=3DFIX|\d=3D[^=]*(?:=01)?\d+=3D")
_BARE_EQUALS = re.compile(rb"=(?![0-9A-F]{2})")
_URL_ENCODED = re.compile(rb"8%3DFIX", re.IGNORECASE)
_ESCAPED_EQUALS = re.compile(rb"(?<=\d)(?:\\u003[dD]|&#61;|&#x3[dD];)")
_GREPS_COLOUR = re.compile(rb"\x1b\[[\d;]{0,16}m\x1b\[K")
_MOST_SOFT_BREAKS = 10_000


class Line(NamedTuple):
    number: int
    text: bytes  # without its ending

    @property
    def margin(self) -> bytes:
        """The indentation, and the marks of a quoted mail."""
        return self.text[: len(self.text) - len(self.text.lstrip(b"> \t"))]


class Lines:
    def __init__(self, lines: Iterable[bytes]) -> None:
        self._source = _decoded(Line(n, text.rstrip(b"\r\n")) for n, text in enumerate(lines, 1))
        self._ahead: deque[Line] = deque()

    def take(self) -> Line | None:
        return self._ahead.popleft() if self._ahead else next(self._source, None)

    def ahead(self) -> Iterator[Line]:
        """They stay to be taken."""
        at = 0
        while True:
            if at == len(self._ahead):
                if (line := next(self._source, None)) is None:
                    return
                self._ahead.append(line)
            yield self._ahead[at]
            at += 1


def _decoded(lines: Iterator[Line]) -> Iterator[Line]:
    run: list[Line] = []  # each but the last ends in what may be a soft line break
    for line in lines:
        run.append(line)
        if not line.text.endswith(b"=") or len(run) == _MOST_SOFT_BREAKS:
            yield from _decoded_run(run)
            run = []
    if run:
        yield from _decoded_run(run)


def _decoded_run(run: list[Line]) -> Iterator[Line]:
    first = run[0]
    quoting = first.margin if b">" in first.margin else b""
    text = b"".join(line.text.removeprefix(quoting).removesuffix(b"=") for line in run)
    if b"=3D" in text and _QUOTED_PRINTABLE.search(text) and not _BARE_EQUALS.search(text):
        yield Line(first.number, quoting + binascii.a2b_qp(text))
        return
    yield from (Line(line.number, _unmarked(line.text)) for line in run)


def _unmarked(text: bytes) -> bytes:
    """Without what would hide a tag: the colours of grep, and escapes for `=`."""
    if b"%3" in text and _URL_ENCODED.search(text):
        text = re.sub(rb"%3[dD]", b"=", text)
    if rb"8\u003" in text or b"8&#" in text:
        text = _ESCAPED_EQUALS.sub(b"=", text)
    return _GREPS_COLOUR.sub(b"", text)
