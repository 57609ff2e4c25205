"""Reads a client's message, and makes the copy of it that QuickFIX can be trusted with."""

import re

from msgspec import Struct

from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.text import printable

HIGHEST_NUMBER = 2**31 - 1  # that QuickFIX reads

# The types whose bodies the venue reads. QuickFIX sees any other as this type, with no body, so
# that it takes its place in the sequence whatever it is.
_READ_TYPES = frozenset([*"01245ADFGHq", "AF"])
_OTHER_TYPE = "U"
_HEADER = frozenset(["34", "43", "49", "52", "56", "97", "122"])
# Two of one of these is an error, which QuickFIX reports. Two of any other is someone's group.
_ONCE = _HEADER | frozenset(
    map(str, (1, 7, 11, 16, 18, 22, 35, 36, 38, 40, 41, 44, 47, 48, 54, 55, 59, 108, 109, 110))
).union(map(str, (123, 141, 544, 528, 530, 554, 584, 585, 8060, 8214)))
# QuickFIX reads as far as a data field's length says, inside the message or not.
_ORDINARY = frozenset(map(str, range(1, 10_000))) - codec.DATA_TAGS
PARTY_TAGS = ("447", "448", "452", "523", "802", "803", "2376")
_PARTIES_BEGIN = f"{codec.SOH}453="
_PARTIES = re.compile(f"453=[^{codec.SOH}]*.(?:(?:{'|'.join(PARTY_TAGS)})=[^{codec.SOH}]*.)*")
_TAG = re.compile("-?[0-9]{1,9}")


class Garbled(Exception):
    """FIX ignores such a message, and leaves the gap to have it sent again."""


class Message(Struct, gc=False):
    kind: str
    number: int | None  # None if it has none that can be read
    fields: Fields
    data: bytes  # as it came
    sanitized: str
    parties: str = ""  # the group 453, which neither `fields` nor the sanitized copy has


def read(data: bytes) -> Message | Garbled:
    """`data` is a whole message, as `codec.split` finds them."""
    if not codec.has_right_checksum(data):
        return Garbled("its CheckSum is wrong")
    whole = text = data.decode("latin-1")
    parties = ""
    if _PARTIES_BEGIN in text:
        text, parties = _without_parties(text)
    fields = codec.plain_fields(text) if data.isascii() else None
    if fields is None or not _ORDINARY.issuperset(fields) or fields.get("35") not in _READ_TYPES:
        try:
            fields, text, parties = _sanitize(whole)
        except Garbled as garbled:
            return garbled
    return Message(fields["35"], whole_number(fields.get("34", "")), fields, data, text, parties)


def _without_parties(text: str) -> tuple[str, str]:
    """Many orders have the group, and its repeated tags would send them all the slow way."""
    found = _PARTIES.match(text, text.index(_PARTIES_BEGIN) + 1)
    assert found is not None
    rest = text[: found.start()] + text[found.end() : text.rindex("10=")]
    begin_string, _, content = rest[2:].split(codec.SOH, 2)
    return codec.wrap(content, begin_string).decode("latin-1"), found[0]


def whole_number(text: str) -> int | None:
    is_readable = text.isdecimal() and len(text) <= 20  # in Latin-1, only 0 to 9 are
    return number if is_readable and (number := int(text)) <= HIGHEST_NUMBER else None


def _sanitize(text: str) -> tuple[Fields, str, str]:
    (_, begin_string), _, *found, _ = codec.pairs(text)
    fields, kept = {"8": begin_string}, []
    parties, is_in_parties = "", False
    for written, value in found:
        if not _TAG.fullmatch(written):
            raise Garbled("it has a tag that is not a number")
        tag = str(int(written))
        if is_in_parties := (tag in PARTY_TAGS if is_in_parties else tag == "453" and not parties):
            parties += f"{tag}={value}{codec.SOH}"
            continue
        if tag not in codec.DATA_TAGS and (tag in _ONCE or tag not in fields):
            kept.append((tag, printable(value)))
        fields.setdefault(tag, value)
    if not kept or kept[0][0] != "35":
        raise Garbled("its third field is not MsgType (35)")
    if fields["35"] not in _READ_TYPES:
        kept = [("35", _OTHER_TYPE), *(pair for pair in kept if pair[0] in _HEADER)]
    content = "".join(f"{tag}={value}{codec.SOH}" for tag, value in kept)
    return fields, codec.wrap(content, begin_string).decode(), parties
