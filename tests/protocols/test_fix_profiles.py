"""Whatever a profile can put in a message, its dictionary must allow."""

from functools import cache
from xml.etree import ElementTree

import pytest

from jpvenue.protocols.fix.profiles import TRANSPORT_DICTIONARY, every_profile
from scripts.fix_dictionaries import dictionaries
from tests.support.wire import stock_dictionaries

PROFILES = every_profile()
HEADER = {347}


class Dictionary:
    def __init__(self, path):
        self.root = ElementTree.parse(path).getroot()
        self.fields = {each.get("name"): each for each in self.root.iterfind("fields/field")}
        self.parts = {each.get("name"): each for each in self.root.iterfind("components/component")}

    def members(self, node, is_required=True):
        """By tag and in order: whether each is required, its node, and its definition."""
        found = {}
        for each in node:
            needed = is_required and each.get("required") == "Y"
            if each.tag == "component":
                found |= self.members(self.parts[each.get("name")], needed)
            else:
                defined = self.fields[each.get("name")]
                found[int(defined.get("number"))] = needed, each, defined
        return found

    def check(self, node, fields):
        members, tags = self.members(node), [*dict.fromkeys(field.tag for field in fields)]
        assert set(tags) - HEADER <= members.keys(), node.get("name")
        assert {tag for tag in members if members[tag][0]} <= set(tags), node.get("name")
        if node.tag == "group":
            assert tags[0] == next(iter(members))
            assert tags == [tag for tag in members if tag in tags], "the order in a group"
        for field in (each for each in fields if each.tag not in HEADER):
            _, member, defined = members[field.tag]
            values = {value.get("enum") for value in defined}
            sent = {word for code in (field.codes or {}).values() if code for word in code.split()}
            assert sent <= values or not values, (node.get("name"), field.tag)
            assert bool(field.members) == (member.tag == "group")
            if field.members:
                self.check(member, field.members)


@cache
def read(path):
    return Dictionary(path)


def check(profile, *paths):
    for layout in profile.layouts.values():
        query = f"messages/message[@msgtype='{layout.type}']"
        known = next(each for each in map(read, paths) if each.root.find(query) is not None)
        known.check(known.root.find(query), layout.fields)


def name(profile):
    return profile.dictionary.stem


@pytest.mark.parametrize("profile", PROFILES, ids=name)
def test_every_tag_and_value_is_in_its_own_dictionary(profile):
    check(profile, profile.dictionary, TRANSPORT_DICTIONARY)


@pytest.mark.parametrize("profile", [p for p in PROFILES if p.dialect == "plain"], ids=name)
def test_all_that_plain_can_send_is_in_the_stock_dictionary(profile):
    check(profile, *stock_dictionaries(profile.version.name))


def test_odx_is_not_stock_so_that_check_can_fail():
    with pytest.raises(AssertionError):
        check(PROFILES[0], *stock_dictionaries("4.2"))


def test_the_files_under_spec_are_current():
    stale = [path.name for path, text in dictionaries().items() if path.read_text() != text]
    assert stale == [], "run scripts/dictionaries"
