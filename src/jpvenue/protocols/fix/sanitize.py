"""Takes out of a client's message what the venue ignores and QuickFIX cannot be trusted with."""

import re

from jpvenue.protocols.fix import codec

_TAGS = re.compile(rb"\x01([0-9]+)=")
# QuickFIX reads as far as a data field's length says, inside the message or not. It would also
# judge NextExpectedMsgSeqNum (789) by its own count, which leaves out the venue's reports.
_DATA_TAGS = {"89" if tag == "93" else str(int(tag) + 1) for tag in codec.LENGTH_TAGS}
_DROPPED = frozenset({*codec.LENGTH_TAGS, *_DATA_TAGS, "789"})
_DROPPED_BYTES = frozenset(tag.encode() for tag in _DROPPED)
# Two of one of these is an error, which QuickFIX reports. Two of any other is someone's group.
_READ = frozenset(
    map(str, (1, 7, 11, 16, 18, 22, 34, 35, 36, 38, 40, 41, 43, 44, 47, 48, 49, 52, 54, 55, 56, 59))
) | frozenset(map(str, (97, 108, 109, 110, 122, 123, 141, 544, 554, 8060, 8214)))


def sanitized(message: bytes) -> bytes:
    tags = _TAGS.findall(message)
    usual = len(set(tags)) == len(tags) and _DROPPED_BYTES.isdisjoint(tags)
    if usual or not codec.has_right_checksum(message):
        return message
    (_, begin_string), _, *fields, _ = codec.pairs(message.decode("latin-1"))
    kept, seen = [], set(_DROPPED)
    for tag, value in fields:
        if tag in _READ or tag not in seen:
            kept.append(f"{tag}={value}\x01")
        seen.add(tag)
    return codec.wrap("".join(kept), begin_string)
