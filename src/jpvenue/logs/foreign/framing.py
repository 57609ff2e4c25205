"""Where a message ends. Its first CheckSum may belong to another message that it carries."""

import re
from typing import NamedTuple

from jpvenue.logs import splitting
from jpvenue.logs.foreign.envelope import Envelope
from jpvenue.logs.foreign.restoring import plainly, restored
from jpvenue.logs.foreign.separators import Head, Separator, next_head, separator_of
from jpvenue.logs.splitting import SOH, TEXT, free_tags, length_tags, tag_of

MOST_INNER_MESSAGES = 16
_ONCE_ONLY = (b"8", b"9", b"10")
_DATA_FIELD = re.compile(rb"\x01\d+=(\d{1,9})\x01(\d+)=([^\x01]*)\x01\Z")
_BODY_LENGTH = re.compile(rb"9=(\d{1,9})")
_TRAILER_SIZE = 7


class Frame(NamedTuple):
    data: bytes  # with SOH between its fields
    end: int  # in the text
    envelope: Envelope | None  # None if it is cut short

    @property
    def has_right_length(self) -> bool:
        return self.envelope is not None and self.envelope.shortfall == 0

    @property
    def is_right(self) -> bool:
        return self.envelope is not None and self.envelope.is_right

    @property
    def may_go_on(self) -> bool:
        if self.envelope is None:
            return True
        return (self.envelope.shortfall or 0) > 0 and has_free_field(self.data)


def frame(text: bytes, head: Head) -> Frame:
    separator = separator_of(head.separator)
    found, start, following = None, head.end, next_head(text, head.end)
    inner = None  # the last head that was passed
    for _ in range(2 * MOST_INNER_MESSAGES):
        limit = following.start if following else len(text)
        if trailer := separator.trailer.search(text, start, limit):
            start = trailer.end()
            if inner and restored(text[inner.start : start], separator)[1].shortfall == 0:
                continue
            data, envelope = restored(text[head.start : start], separator)
            candidate = Frame(data, start, envelope)
            if envelope.is_right:
                return candidate
            if (found is None or candidate.has_right_length) and _is_one_message(data):
                found = candidate
            if found and not found.may_go_on:
                break
        elif following and not found and _may_carry(text, head, following, is_first=not inner):
            inner, start, following = following, following.end, next_head(text, following.end)
        else:
            break
    return found or _cut_short(text, head, separator)


def reaches_the_end(text: bytes, head: Head) -> bool:
    """All that follows on its line could be part of it."""
    following = next_head(text, head.end)
    for passed in range(MOST_INNER_MESSAGES):
        if following is None or not _may_carry(text, head, following, is_first=not passed):
            break
        following = next_head(text, following.end)
    return following is None


def _may_carry(text: bytes, head: Head, inner: Head, is_first: bool) -> bool:
    """BodyLength may be wrong, so it rules out only a second message, and any after that."""
    before = plainly(text[head.start : inner.start], separator_of(head.separator))
    has_room = is_first or len(before) < (stated_length(text, head) or 0)
    return has_room and has_free_field(before)


def has_free_field(data: bytes) -> bool:
    return not free_tags().isdisjoint(map(tag_of, data.split(SOH)))


def stated_length(text: bytes, head: Head) -> int | None:
    found = _BODY_LENGTH.match(text, head.end + len(head.separator))
    return int(found[1]) if found else None


def _is_one_message(data: bytes) -> bool:
    """And not the start of one with the whole of the next."""
    fields = splitting.split(data)
    tags = [tag_of(field) for field in fields]
    if tags[-1] != b"10" or any(tags.count(tag) > 1 for tag in _ONCE_ONLY):
        return False
    return all(
        (tag == TEXT or tag in length_tags()) and field.count(b"\x019=") <= field.count(b"\x0110=")
        for tag, field in zip(tags[1:], fields[1:], strict=True)
        if next_head(field, 0)
    )


def _cut_short(text: bytes, head: Head, separator: Separator) -> Frame:
    following = next_head(text, head.end)
    if following and _is_carried(
        plainly(text[head.start : following.start], separator), text, following
    ):
        following = next_head(text, following.end)
    end = following.start if following else len(text)
    return Frame(plainly(text[head.start : end], separator), end, None)


def _is_carried(before: bytes, text: bytes, inner: Head) -> bool:
    """It begins a data field, bare or in XML, that is of the size to hold it."""
    field, body = _DATA_FIELD.search(before), stated_length(text, inner)
    if field is None or body is None or field[2] not in length_tags():
        return False
    size = inner.end - inner.start + len(b"|9=%d|" % body) + body + _TRAILER_SIZE
    return size < int(field[1]) if field[3].endswith(b">") else size == int(field[1])
