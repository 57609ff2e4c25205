"""Checks a message's BodyLength and CheckSum."""

import re
from typing import NamedTuple

from jpvenue.logs.fields import readable
from jpvenue.logs.splitting import masked_text
from jpvenue.protocols.fix import codec

_HEAD = re.compile(rb"8=[^\x01]*\x01(?:9=([^\x01]*)\x01)?")


class Envelope(NamedTuple):
    stated_length: bytes | None
    length: int
    stated_checksum: bytes
    checksum: int

    @property
    def shortfall(self) -> int | None:
        """How many bytes the body lacks. None if it does not say how many it should have."""
        stated = self.stated_length or b""
        return int(stated) - self.length if stated.isdigit() and len(stated) < 20 else None

    @property
    def is_right(self) -> bool:
        return self.shortfall == 0 and self.stated_checksum == b"%03d" % self.checksum

    @property
    def problems(self) -> list[str]:
        problems = []
        if self.stated_length is None:
            problems.append("BodyLength (9) must be the second field")
        elif self.shortfall != 0:
            stated = readable(masked_text(self.stated_length))
            problems.append(f"BodyLength (9) is {stated}, but the body has {self.length} bytes")
        if self.stated_checksum != b"%03d" % self.checksum:
            stated = readable(self.stated_checksum)
            problems.append(f"CheckSum (10) is {stated}, but should be {self.checksum:03d}")
        return problems


def envelope_of(data: bytes) -> Envelope:
    """`data` runs from the BeginString to the SOH after the CheckSum."""
    head, body_end = _HEAD.match(data), data.rfind(b"\x0110=") + 1
    stated, body_start = (head[1], head.end()) if head else (None, 0)
    checksum = codec.checksum(data[:body_end])
    return Envelope(stated, body_end - body_start, data[body_end + 3 : -1], checksum)
