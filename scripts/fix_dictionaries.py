"""Writes the QuickFIX dictionaries under spec/fix, from the layouts that the venue encodes by."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from jpvenue.protocols.fix import admin
from jpvenue.protocols.fix.layout import Field
from jpvenue.protocols.fix.profiles import (
    FIELD_TABLE,
    TRANSPORT_DICTIONARY,
    Profile,
    every_profile,
    profile_of,
)
from jpvenue.protocols.fix.versions import EVERY

TABLE = tomllib.loads(FIELD_TABLE.read_text("utf-8"))
# Below, ! marks a required tag, and a group's members follow its count in brackets.
HEADER = "8! 9! 35! 49! 56! 34! 52! 43 97 122"
FURTHER_HEADER = "50 57 115 116 128 129 142 143 144 145 347 1128"
SESSION_MESSAGES = {
    "0": "112",
    "1": "112!",
    "2": "7! 16!",
    "3": "45! 371 372 373 58 354 355",
    "4": "123 36!",
    "5": "58 354 355",
    "A": "98! 108! 141 553 554 789 95 96 384[372 385] 1137!",
}
_PARTIES = "453[448 447 452 802[523 803]]"
_NAMES = "1 109 22 48 207"
_TERMS = "38! 40! 44 59 18 110 47 528 544 8214 8060 60 21 15 100 58 354 355 78[79 80] 386[336]"
REQUESTS = {
    "D": f"11! 55! 54! {_TERMS} {_NAMES} {_PARTIES}",
    "F": f"11! 41! 37 55 54 38 60 58 354 355 {_NAMES} {_PARTIES}",
    "G": f"11! 41! 37 55 54 {_TERMS} {_NAMES} {_PARTIES}",
    "H": f"11! 37 790 55 54 {_NAMES} {_PARTIES}",
    "q": "11! 530! 55 54 60 58",
    "AF": "584! 585! 55 54",
    "V": "262! 263! 264 265 266 267[269] 146[55 48 22 167 207]",
    "x": "320! 559! 55 336 263",
    "c": "320! 321! 55 336",
    "e": "324! 55! 263! 336",
    "g": "335! 336 263!",
}
ALWAYS_SENT = {
    "8": "6 11 14 17 20 37 38 39 54 55 60 150 151",
    "9": "11 37 39 41 434",
    "r": "11 37 530 531",
    "j": "372 380",
    "W": "55 262 268 269",
    "X": "262 268 269 279",
    "Y": "262",
    "y": "320 322 560",
    "d": "320 322 323",
    "f": "55 324 326",
    "h": "336 340",
}
# What a client of each version cannot send; and what it cannot with a stock dictionary.
NOT_IN_VERSION = {"4.2": "528 553 790 1128 1137", "4.4": "47 1128 1137", "5.0SP2": "47"}
NOT_STOCK = {"4.2": "453 544 789 8060 8214", "4.4": "109 8060 8214", "5.0SP2": "109 8060 8214"}
# The acceptor judges headers and session messages only. In a request, QuickFIX would answer a
# missing tag or a wrong value with a bare 35=3, where the client is owed a report that says why.
ACCEPTOR_MESSAGES = {kind: SESSION_MESSAGES[kind] for kind in "124"} | {"A": "98! 108! 141"}
ACCEPTOR_MESSAGES |= dict.fromkeys([*"05DFGHqU", "AF"], "")


class Member(NamedTuple):
    is_required: bool
    members: "Members"


Members = dict[str, Member]


def parse(text: str, without: Sequence[str] = ()) -> Members:
    return _parse(iter(re.findall(r"\d+!?\[?|\]", text)), without)


def _parse(words: Iterator[str], without: Sequence[str]) -> Members:
    found: Members = {}
    while (word := next(words, "]")) != "]":
        member = Member("!" in word, _parse(words, without) if "[" in word else {})
        if (tag := word.rstrip("![")) not in without:
            found[tag] = member
    return found


def _add(members: Members, fields: Iterable[Field], required: Sequence[str]) -> None:
    for field in fields:
        tag = str(field.tag)
        _add(members.setdefault(tag, Member(tag in required, {})).members, field.members, required)


class Dictionary:
    def __init__(self, version: str, purpose: str, names: Mapping[str, str]) -> None:
        """`version` is such as FIX.4.4, FIXT.1.1 or FIX.5.0SP2."""
        kind, major, minor, pack = re.fullmatch(r"(\w+)\.(\d)\.(\d)(?:SP(\d))?", version).groups(
            "0"
        )
        self._root = Element("fix", type=kind, major=major, minor=minor, servicepack=pack)
        self._root.append(Comment(f" {purpose}. Written by scripts/dictionaries. "))
        parts = ("header", "trailer", "messages", "components", "fields")
        self._parts = {name: SubElement(self._root, name) for name in parts}
        self._names, self._tags, self._counts = names, set(), set()

    def add_envelope(self, header: Members) -> None:
        self._fill(self._parts["header"], header)
        self._fill(self._parts["trailer"], parse("10!"))

    def add_messages(self, messages: Mapping[str, Members]) -> None:
        for kind, members in messages.items():
            name, part = TABLE["messages"].get(kind, "AnyOther"), self._parts["messages"]
            category = "admin" if kind in admin.TYPES else "app"
            self._fill(
                SubElement(part, "message", name=name, msgtype=kind, msgcat=category), members
            )

    def text(self, values: Mapping[str, Mapping[str, str]]) -> str:
        is_early = self._root.get("minor") == "2"
        for tag in sorted(self._tags, key=int):
            kind = TABLE["fields"][tag][1]
            if not is_early:
                kind = "NUMINGROUP" if tag in self._counts else kind.replace("DATE", "DATEONLY")
            field = SubElement(self._parts["fields"], "field", number=tag)
            field.attrib |= {"name": self._name(tag), "type": kind}
            for value, meaning in values.get(tag, {}).items():
                SubElement(field, "value", enum=value, description=meaning)
        indent(self._root)
        xml = tostring(self._root, "unicode").replace(" />", "/>")
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}\n'

    def _name(self, tag: str) -> str:
        return self._names.get(tag) or TABLE["fields"][tag][0]

    def _fill(self, parent: Element, members: Members) -> None:
        for tag, (is_required, inner) in members.items():
            self._tags.add(tag)
            self._counts.update([tag] if inner else [])
            keys = {"name": self._name(tag), "required": "Y" if is_required else "N"}
            self._fill(SubElement(parent, "group" if inner else "field", keys), inner)


def _values(profiles: Sequence[Profile]) -> dict[str, dict[str, str]]:
    """Of a tag that the venue sends by a table, only the values that it does send."""
    sent: defaultdict[str, set[str]] = defaultdict(set)
    for layout in (each for profile in profiles for each in profile.layouts.values()):
        for field in layout.every_field():
            for code in filter(None, (field.codes or {}).values()):
                sent[str(field.tag)].update(code.split())
    return {
        tag: {value: name for value, name in known.items() if value in sent.get(tag, known)}
        for tag, known in TABLE["values"].items()
    }


def _for_a_client(profiles: Sequence[Profile]) -> Iterator[tuple[Path, str]]:
    """The profiles are those that share one dictionary."""
    first = profiles[0]
    version, dialect = first.version, first.dialect
    without = f"{NOT_IN_VERSION[version.name]} {NOT_STOCK[version.name] * (dialect == 'plain')}"
    messages = {kind: parse(REQUESTS[kind], without.split()) for kind in first.requests}
    for layout in (each for profile in profiles for each in profile.layouts.values()):
        if layout.type not in admin.TYPES:
            body = [field for field in layout.fields if field.tag != 347]
            _add(messages.setdefault(layout.type, {}), body, ALWAYS_SENT[layout.type].split())
    names = {} if version.name == "4.2" else TABLE["renamed_in_44"]
    names = {"8060": "OrderClassification"} if dialect == "odx_strict" else names
    session = application = Dictionary(f"FIX.{version.name}", f"jpvenue's {dialect} dialect", names)
    if version.application_id is not None:
        session = Dictionary(version.begin_string, "jpvenue's session layer for FIX 5.0", names)
    session.add_envelope(parse(f"{HEADER} {FURTHER_HEADER}", without.split()))
    session.add_messages({k: parse(tags, without.split()) for k, tags in SESSION_MESSAGES.items()})
    application.add_messages(messages)
    yield first.dictionary, application.text(_values(profiles))
    if session is not application:
        yield TRANSPORT_DICTIONARY, session.text(_values(profiles))


def _for_the_acceptor(profile: Profile) -> str:
    purpose = "What the venue's own acceptor reads by, and no client needs"
    dictionary = Dictionary(profile.version.begin_string, purpose, {})
    dictionary.add_envelope(parse(HEADER))
    dictionary.add_messages({kind: parse(tags) for kind, tags in ACCEPTOR_MESSAGES.items()})
    return dictionary.text({})


def dictionaries() -> dict[Path, str]:
    sharing: defaultdict[Path, list[Profile]] = defaultdict(list)
    for profile in every_profile():
        sharing[profile.dictionary].append(profile)
    written = dict(each for profiles in sharing.values() for each in _for_a_client(profiles))
    acceptors = map(profile_of, EVERY)
    return written | {each.acceptor_dictionary: _for_the_acceptor(each) for each in acceptors}


if __name__ == "__main__":
    for path, text in dictionaries().items():
        path.write_text(text, "utf-8")
        print(f"Wrote {path}")
