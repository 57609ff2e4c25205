"""The Parties group (453), which an order keeps and each of its reports repeats."""

import re
from functools import lru_cache

from jpvenue.core.orders import Party, SubParty
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.parsing import Pairs, Unanswerable, bad_value, entries
from jpvenue.protocols.fix.sanitize import Message, whole_number
from jpvenue.protocols.text import printable

_STRAYS = frozenset(["447", "448", "452", "453", "523", "802", "803"])


def parties_of(message: Message) -> tuple[Party, ...] | None:
    """Raises Unanswerable if the group is malformed."""
    if not _STRAYS.isdisjoint(message.fields):
        stray = next(tag for tag in message.fields if tag in _STRAYS)
        if stray == "453":
            raise Unanswerable(stray, "repeated", "tag 453 comes twice")
        text = f"tag {stray} is outside the group 453, whose entries each begin with 448"
        raise Unanswerable(stray, "group_order", text)
    return _read(message.parties) if message.parties else None


@lru_cache(maxsize=1024)
def _read(group: str) -> tuple[Party, ...]:
    return tuple(map(_party, entries(codec.pairs(group), "453", "448")))


def _party(entry: Pairs) -> Party:
    own = _once_each([pair for pair in entry if pair[0] not in ("523", "803")], "453")
    inner = [pair for pair in entry if pair[0] in ("802", "523", "803")]
    if "803" in dict(inner) and "523" not in dict(inner):
        raise Unanswerable("803", "group_order", "tag 803 must follow a 523, in the group 802")
    subs = [_once_each(each, "802") for each in entries(inner, "802", "523")]
    if (source := own.get("447")) is not None and not re.fullmatch("[!-~]", source):
        raise bad_value("447", source, "bad_format")
    sub_parties = tuple(SubParty(_id(each, "523"), _code(each, "803")) for each in subs)
    return Party(_id(own, "448"), source, _code(own, "452"), sub_parties or None)


def _once_each(entry: Pairs, count_tag: str) -> Fields:
    if len(fields := dict(entry)) < len(entry):
        text = f"an entry of the group {count_tag} has a tag twice, or lacks its {entry[0][0]}"
        raise Unanswerable(count_tag, "group_order", text)
    return fields


def _id(entry: Fields, tag: str) -> str:
    if not entry[tag]:
        raise bad_value(tag, None)
    return printable(entry[tag])


def _code(entry: Fields, tag: str) -> str | None:
    if tag not in entry:
        return None
    if (number := whole_number(entry[tag])) is None:
        raise bad_value(tag, entry[tag], "bad_format")
    return str(number)
