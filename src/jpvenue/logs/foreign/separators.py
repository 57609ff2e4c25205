"""Where a message begins in text from elsewhere, and what stands for SOH in it."""

import re
from dataclasses import dataclass
from functools import lru_cache

BEGIN_STRING = rb"8=FIX(?:T?\.\d\.\d(?:\.?SP\d)?|\.?Latest)"
# The separator is whatever stands between the BeginString and the next tag. It may hold digits,
# as \x01 does, so the tags of the header are tried first. Words with spaces between are prose.
_HEAD = re.compile(
    BEGIN_STRING + rb"(?!\S? [A-Za-z]+ [A-Za-z]|\S? [a-z]+ )"
    rb"(?:(=01|[^=\n]{0,24}?)(?=9=|(?:35|34|49|52|56)=)|([^\w=\n]{1,4}|\^A)(?=\d{1,5}=))"
)
_NEAR = 200


@dataclass(frozen=True)
class Separator:
    text: bytes
    boundary: re.Pattern[bytes]  # the separator where a tag follows it
    trailer: re.Pattern[bytes]
    in_a_tag: re.Pattern[bytes]  # at the end of a line: the separator, and part of a tag

    @property
    def is_spaced(self) -> bool:
        return self.text != self.text.strip()


@dataclass(frozen=True)
class Head:
    start: int
    end: int  # of the BeginString
    separator: bytes  # empty if the fields run together


def next_head(text: bytes, start: int) -> Head | None:
    while found := _HEAD.search(text, start):
        separator, start = found[1] or found[2] or b"", found.end()
        is_in_a_value = text[max(0, found.start() - 1) : found.start()].isdigit()  # 58=FIX.4.2
        goes_on = not separator or separator in text[start : start + _NEAR]
        if text.startswith(b"9=", start) or (goes_on and not is_in_a_value):
            return Head(found.start(), start - len(separator), separator)
    return None


@lru_cache(maxsize=64)
def separator_of(text: bytes) -> Separator:
    mark = re.escape(text)
    if (core := text.strip()) and core != text:  # a wrapped line loses the space at its end
        before, _, after = text.partition(core)
        forms = (text, before + core, core + after)
        mark = b"(?:%b)" % b"|".join(map(re.escape, dict.fromkeys(forms)))
    quote = b'"?' if text in (b",", b";", b"\t") else b""  # a spreadsheet quotes a cell
    return Separator(
        text,
        re.compile(rb"%b(?=%b\d{1,9}=)" % (mark, quote)),
        re.compile(rb"%b10=(?:\d{4}(?=%b)|\d{3}(?!=FIX)|[\w*?]{0,3}?(?=%b))" % (mark, mark, mark)),
        re.compile(rb"%b(\d{0,9})(=?)\Z" % mark),
    )
