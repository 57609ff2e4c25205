"""Tells what is left of a FIX message from a log's ordinary prose."""

import re
from collections import Counter
from unicodedata import normalize

from jpvenue.logs.foreign.restoring import plainly
from jpvenue.logs.foreign.separators import BEGIN_STRING, separator_of
from jpvenue.logs.splitting import SECRETS
from jpvenue.logs.standard import standard

# Nothing but FIX has these before a tag.
_SURE = rb"\x01|\^A|[<\[{]SOH[>\]}]|\\x01|\\001|\\u0001|#001|\xe2\x90\x81|\xe2\x98\xba"
_BEFORE_A_TAG = re.compile(rb"(%b|[^\w=]{1,3})\d{1,5}=" % _SURE)
_HALLMARK = re.compile(
    rb"(?<![\w.])(?:35=[A-Za-z0-9]{1,2}\b|10=\d{3}\b|(?:52|60)=\d{8}-|(?:54|39|150|269)=\w\b"
    rb"|(?:11|37|49|55|56|448|55[34])=\w)"
)
_TRACES = re.compile(
    b"|".join(
        (
            rb"(?:%b)\d{1,5}=" % _SURE,
            rb"\d=[^\s=]{0,64}(?:%b)" % _SURE,
            rb"(?:[^\w\s=.]|\| |\d=\S{1,64} )10=\d{3}(?:\W|$)",
            # A message cut off in its head, or one that lost part of it.
            BEGIN_STRING + rb"(?:[^\w\s.]\S{0,8}| \W )?\s*\d{0,2}$|^\W*8\W{1,4}FIX",
            rb"FIXT?\.\d\.\d\W{0,3}9=\d",
            # Tags and values in another notation: 8: FIX.4.2, or BeginString=FIX.4.2.
            rb"(?:\b8|BeginString)\W{1,6}(?:8\W{1,4})?FIXT?\.\d\.\d[^a-z]{1,12}\b(?:9|35|BodyLength)\W",
            # Fields with nothing between them.
            rb"\d\d=[^\s=]{0,64}(?:35=\w{1,2}\d\d=|(?:52|60)=\d{8}-|10=\d{3}\s*$)|35=\w{1,2}(?:34|49)=",
        )
    )
)
_LONE_FIELD = re.compile(rb"[\s>]*(\d{1,5})=\S+\s*")
_FIRST_FIELD = re.compile(rb"(\d{1,5})=(\w\b)?")
_TAG = re.compile(rb"\d=|FIX")
_WIDE_EQUALS = "＝".encode()


def looks_like_fix(text: bytes) -> bool:
    if _WIDE_EQUALS in text:
        text = normalize("NFKC", text.decode(errors="replace")).encode()
    if not _TAG.search(text):
        return False
    if lone := _LONE_FIELD.fullmatch(text):
        return lone[1].decode() in standard().names or _separator(text) is not None
    return _TRACES.search(text) is not None or _separator(text) is not None


def headless(text: bytes) -> bytes | None:
    """Its fields, if it begins at one. Any other beginning could be the end of a password."""
    text = text.lstrip(b"> \t")
    first, separator = _FIRST_FIELD.match(text), _separator(text)
    if first is None or separator is None:
        return None
    tag, is_one_letter = first[1], first[2] is not None
    may_be_secret = any(each.endswith(tag) or tag.endswith(each) for each in SECRETS)
    if may_be_secret and not is_one_letter:  # its tag may have been cut, or run on from another
        return None
    return plainly(text, separator_of(separator))


def _separator(text: bytes) -> bytes | None:
    """Prose quotes a tag or two, and lists numbers too, so a common mark needs more evidence."""
    marks = Counter(_BEFORE_A_TAG.findall(text))
    if not marks:
        return None
    [(mark, _)] = marks.most_common(1)
    is_sure = re.fullmatch(_SURE, mark) is not None
    field = rb"\d{1,5}=[^\s=]{0,64}?%b" % re.escape(mark)
    is_a_run = re.search(field * (1 if b"|" in mark else 2) + rb"\d{1,5}=", text) is not None
    is_of_fix = mark == b"|" or _HALLMARK.search(text) is not None
    return mark if is_sure or (is_a_run and is_of_fix) else None
