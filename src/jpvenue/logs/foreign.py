"""Finds FIX messages in text from elsewhere, and checks their envelopes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from jpvenue.logs.fields import readable
from jpvenue.logs.fix_content import FixContent
from jpvenue.protocols.fix import codec

_SEPARATOR = rb"\x01|\||\^A|<SOH>|\\x01|\\001|\\u0001|\xe2\x90\x81"
_START = re.compile(rb"8=FIXT?\.\d\.\d(%b)" % _SEPARATOR)
_FRAGMENT = re.compile(rb"\s*\d{1,6}=.*?(%b)" % _SEPARATOR)
_ENVELOPE = re.compile(rb"8=[^\x01]*\x01(?:9=([^\x01]*)\x01)?")
_TRAILER = re.compile(rb"\x0110=([0-9]*)")


class Found(NamedTuple):
    prefix: str  # what stood before it on the line: as a rule, a time
    content: FixContent
    problems: list[str]


def messages_in(line: bytes) -> Iterator[Found]:
    line = line.rstrip(b"\r\n")
    starts = list(_START.finditer(line))
    if not starts and (fragment := _FRAGMENT.match(line)):
        data = _with_soh(line.strip(), fragment[1])
        yield Found("", FixContent(data), ["it does not begin with 8=FIX"])
    for start, end in zip(
        starts, [*(each.start() for each in starts[1:]), len(line)], strict=False
    ):
        prefix = codec.masked(line[: start.start()]) if start is starts[0] else b""
        data = _with_soh(line[start.start() : end], start[1])
        if trailer := _TRAILER.search(data):
            data = data[: trailer.end()] + b"\x01"
        yield Found(readable(prefix).strip(" :\t\ufeff"), FixContent(data), _problems(data))


def _with_soh(data: bytes, separator: bytes) -> bytes:
    """Only before a tag: `|` is also the second byte of some Shift-JIS characters."""
    return re.sub(re.escape(separator) + rb"(?=[0-9]{1,9}=|\s*$)", b"\x01", data)


def _problems(data: bytes) -> list[str]:
    problems = _envelope_problems(data)
    if problems and not data.isascii():
        # Copying through a terminal or an editor turns Shift-JIS into UTF-8.
        with suppress(UnicodeError):
            return problems if _envelope_problems(data.decode().encode("cp932")) else []
    return problems


def _envelope_problems(data: bytes) -> list[str]:
    head, trailer = _ENVELOPE.match(data), _TRAILER.search(data)
    if head is None or trailer is None:
        return ["it has no CheckSum (10): it may be cut short"]
    problems, body_end = [], trailer.start() + 1
    length, checksum = body_end - head.end(), codec.checksum(data[:body_end])
    if head[1] is None:
        problems.append("BodyLength (9) must be the second field")
    elif head[1].lstrip(b"0") != (b"%d" % length).lstrip(b"0"):
        problems.append(f"BodyLength (9) is {readable(head[1])}, but the body has {length} bytes")
    if trailer[1] != b"%03d" % checksum:
        problems.append(f"CheckSum (10) is {trailer[1].decode()}, but should be {checksum:03d}")
    return problems
