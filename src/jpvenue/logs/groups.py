"""Which entry of which repeating group each field of a message stands in."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from jpvenue.logs.standard import standard
from jpvenue.protocols.fix.sanitize import whole_number

_DEEPEST = 16


@dataclass
class _Group:
    members: frozenset[str]
    count: int
    entry: int = 0
    delimiter: str = ""  # the tag that begins each entry
    in_entry: set[str] = field(default_factory=set)
    added: set[str] = field(default_factory=set)  # members that the standard does not list

    def takes(self, tag: str, next_standard_tag: str, has_later_entry: bool) -> bool:
        if tag == self.delimiter:
            return True
        if tag in self.in_entry:
            return self.entry < self.count
        if tag in self.members or tag in self.added:
            return True
        if has_later_entry and self.entry < self.count:
            return True
        is_custom = tag not in standard().names
        goes_on = next_standard_tag in self.members and next_standard_tag not in self.in_entry
        return is_custom and goes_on

    def add(self, tag: str) -> None:
        self.delimiter = self.delimiter or tag
        if tag == self.delimiter or tag in self.in_entry:
            self.entry += 1
            self.in_entry = set()
        self.in_entry.add(tag)
        self.added.add(tag)


def places(pairs: Sequence[tuple[str, str]], version: str, kind: str) -> list[tuple[int, int]]:
    """The depth and the entry's number of each field. A count stands outside its own group."""
    tags, layouts = [tag for tag, _ in pairs], standard().groups
    if layouts.keys().isdisjoint(tags):
        return [(0, 0)] * len(tags)
    last_at = {tag: at for at, tag in enumerate(tags)}
    found: list[tuple[int, int]] = []
    within: list[_Group] = []
    for at, ((tag, value), following) in enumerate(zip(pairs, _next_standard(tags), strict=True)):
        while within and not within[-1].takes(
            tag, following, _has_later_entry(within, tag, at, last_at)
        ):
            within.pop()
        if within:
            within[-1].add(tag)
        found.append((len(within), within[-1].entry if within else 0))
        if tag in layouts and (count := whole_number(value)) and len(within) < _DEEPEST:
            within.append(_Group(_members(version, kind, tag), count))
    return found


def _has_later_entry(within: list[_Group], tag: str, at: int, last_at: dict[str, int]) -> bool:
    """A count that is too high must not draw in the fields of the group around it."""
    *outer, inner = within
    return last_at.get(inner.delimiter, 0) > at and not any(tag in g.members for g in outer)


def _next_standard(tags: list[str]) -> list[str]:
    names, found, following = standard().names, [], ""
    for tag in reversed(tags):
        found.append(following)
        following = tag if tag in names else following
    return found[::-1]


@lru_cache(maxsize=1024)
def _members(version: str, kind: str, count: str) -> frozenset[str]:
    outside = standard().versions[version].outside.get(kind, {}).get(count, "")
    return frozenset(standard().groups[count].split()) - frozenset(outside.split())
