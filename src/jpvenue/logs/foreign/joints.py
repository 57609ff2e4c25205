"""What stood where a wrapped line ends: nothing, a space, a separator, or a soft break's `=`."""

import re
from itertools import pairwise

from jpvenue.logs.foreign.passages import FIELD, HEAD_SIZE, Part, Passage
from jpvenue.logs.foreign.separators import Separator
from jpvenue.logs.splitting import SECRET_TAG, SOH, free_tags, has_secret, tag_of

_REST_OF_A_TAG = re.compile(rb"(?!8=FIX)\d*=")
_ENDS_IN_A_SECRETS_TAG = re.compile(SECRET_TAG + rb"\Z")


def plain_joints(passage: Passage) -> list[bytes | None]:
    """None stands for a soft break, whose `=` is dropped."""
    parts, separator, is_listed = passage
    if is_listed:
        return [_between_fields(*pair) for pair in pairwise(parts)]
    joints: list[bytes | None] = []
    tail = b""
    for part, following in pairwise(parts):
        tail = (tail + part.text[-HEAD_SIZE:])[-HEAD_SIZE:]
        is_soft = part.text.endswith(b"=") and not _is_a_fields_own(tail, following.text, separator)
        joints.append(None if is_soft else b"")
        tail = tail[:-1] if is_soft else tail
    return joints


def with_spaces(passage: Passage, lost: int) -> list[bytes | None]:
    """Likeliest in a Text, and after a short line: only a full one is cut in mid-word."""
    (parts, separator, _), joints = passage, plain_joints(passage)
    text, odds = b"", {}
    for at, (part, following) in enumerate(pairwise(parts)):
        text = separator.boundary.split(text + part.text)[-1][:HEAD_SIZE] if part.text else text
        if part.text and joints[at] == b"" and not _is_in_a_tag(part, following, separator):
            is_free = tag_of(text) in free_tags()
            odds[at] = (not is_free, part.text.endswith(b"-"), len(part.text) + part.offset)
    spaced = set(sorted(odds, key=odds.__getitem__)[:lost])
    return [b" " if at in spaced else joint for at, joint in enumerate(joints)]


def at_words(parts: list[Part], separator: Separator) -> list[bytes | None]:
    return [b" " * bool(b.text and not _is_in_a_tag(a, b, separator)) for a, b in pairwise(parts)]


def splits_a_secrets_tag(part: Part, following: Part) -> bool:
    """Sums can match by chance, and that must not turn 554 into another tag."""
    rest = _REST_OF_A_TAG.match(following.text)
    tail = part.text.removesuffix(b"=")[-4:]
    return rest is not None and tail[-1:].isdigit() and has_secret(tail + rest[0])


def _between_fields(part: Part, following: Part) -> bytes | None:
    if part.text.endswith(b"=") and splits_a_secrets_tag(part, following):
        return None
    return SOH if FIELD.match(following.text) else b"\n" * bool(following.text)


def _is_a_fields_own(tail: bytes, following: bytes, separator: Separator) -> bool:
    """Of the `=` that ends a line."""
    tag = separator.in_a_tag.search(tail)
    ends_in_a_tag = (tag and tag[1]) or tail == b"8=" or _ENDS_IN_A_SECRETS_TAG.search(tail)
    return bool(ends_in_a_tag) and not _REST_OF_A_TAG.match(following)


def _is_in_a_tag(part: Part, following: Part, separator: Separator) -> bool:
    tag = separator.in_a_tag.search(part.text[-HEAD_SIZE:])
    return bool(tag and not tag[2] and _REST_OF_A_TAG.match(following.text))
