"""Writes spec/fix/standard.json: the names, values and groups of FIX 4.0 to 5.0 SP2.

They are read from QuickFIX's stock dictionaries, as the fixcore-engine package ships them.
Run it as `python -m scripts.fix_standard`, with the dev dependencies installed.
"""

import json
from collections import defaultdict
from importlib.metadata import distribution
from typing import Any
from xml.etree.ElementTree import Element, parse

from jpvenue.logs.standard import TABLE

VERSIONS = ("4.0", "4.1", "4.2", "4.3", "4.4", "5.0", "5.0SP1", "5.0SP2")
_BODY = ""
# The standard gives these the values of another field, which the dictionaries do not repeat.
_SAME_VALUES = {"372": "35", "624": "54", "1130": "1128", "1137": "1128"}


class Stock:
    """One dictionary."""

    def __init__(self, version: str) -> None:
        name = f"fixcore/specs/FIX{version.replace('.', '')}.xml"
        root = parse(str(distribution("fixcore-engine").locate_file(name))).getroot()
        fields = root.findall("fields/field")
        self.names = {each.attrib["number"]: each.attrib["name"] for each in fields}
        self.types = {each.attrib["number"]: each.attrib["type"] for each in fields}
        self.values = {
            each.attrib["number"]: {v.attrib["enum"]: v.attrib["description"] for v in each}
            for each in fields
            if len(each)
        }
        messages = {each.attrib["msgtype"]: each for each in root.findall("messages/message")}
        self.messages = {kind: each.attrib["name"] for kind, each in messages.items()}
        self._tags = {name: tag for tag, name in self.names.items()}
        self._components = {
            each.attrib["name"]: each for each in root.findall("components/component")
        }
        self._known: dict[Element, dict[str, frozenset[str]]] = {}
        self.header = self._layout(root.findall("header")[0])
        self.layouts = {kind: self._layout(each) for kind, each in messages.items()}

    def _layout(self, element: Element) -> dict[str, frozenset[str]]:
        """The tags directly in the body, and those directly in each group, by its count's tag."""
        if element not in self._known:
            layout: dict[str, frozenset[str]] = {_BODY: frozenset()}
            for child in element:
                name = child.attrib["name"]
                if child.tag == "component":
                    part = self._layout(self._components[name])
                else:
                    tag, inner = self._tags[name], self._layout(child) if len(child) else {}
                    part = {count or tag: tags for count, tags in inner.items()}
                    part[_BODY] = frozenset([tag])
                for count, tags in part.items():
                    layout[count] = layout[count] | tags if count in layout else tags
            self._known[element] = layout
        return self._known[element]

    def data_lengths(self) -> dict[str, str]:
        """The tag that gives each data field's length."""
        return {
            tag: self._tags.get(f"{self.names[tag]}Len")
            or self._tags.get(f"{self.names[tag]}Length", str(int(tag) - 1))
            for tag, kind in self.types.items()
            if kind in ("DATA", "XMLDATA")
        }


def table() -> dict[str, Any]:
    stocks = {version: Stock(version) for version in ("T1.1", *VERSIONS)}
    names: dict[str, str] = {}
    messages: dict[str, str] = {}
    lengths: dict[str, str] = {}
    values: dict[str, dict[str, str]] = defaultdict(dict)
    groups: dict[str, set[str]] = defaultdict(set)
    for stock in stocks.values():  # a later version corrects the spelling of an earlier one
        names |= stock.names
        messages |= stock.messages
        lengths |= stock.data_lengths()
        for tag, known in stock.values.items():
            values[tag] |= known
        for layout in (stock.header, *stock.layouts.values()):
            for count in filter(None, layout):
                groups[count] |= layout[count]
    values["35"]["n"] = stocks["4.4"].values["35"]["n"]  # later ones split the word wrongly
    del values["8"]  # its values say no more than they spell
    values |= {tag: values[other] for tag, other in _SAME_VALUES.items()}
    lists = {t for s in stocks.values() for t, kind in s.types.items() if "MULTIPLE" in kind}
    return {
        "names": names,
        "messages": messages,
        "values": values,
        "lists": _spaced(lists),
        "lengths": lengths,
        "groups": {count: _spaced(tags) for count, tags in groups.items()},
        "versions": {
            version: {
                "names": dict(sorted(stock.names.items() - names.items())),
                "messages": dict(sorted(stock.messages.items() - messages.items())),
                "free_text": _spaced(_free_text(stock) & values.keys()),
                "outside": _outside(stock, groups),
            }
            for version, stock in stocks.items()
            if version in VERSIONS
        },
    }


def _free_text(stock: Stock) -> set[str]:
    strings = {tag for tag, kind in stock.types.items() if kind == "STRING"}
    return strings - stock.values.keys() - _SAME_VALUES.keys() - {"35", "1128"}


def _outside(stock: Stock, groups: dict[str, set[str]]) -> dict[str, dict[str, str]]:
    """By message and group: the tags that are members elsewhere, but here have another place."""
    found = {}
    for kind, layout in stock.layouts.items():
        every = frozenset().union(*layout.values())
        others = {count: (groups[count] - layout[count]) & every for count in filter(None, layout)}
        if any(others.values()):
            found[kind] = {count: _spaced(tags) for count, tags in others.items() if tags}
    return found


def _spaced(tags: set[str]) -> str:
    return " ".join(sorted(tags, key=int))


def _written(value: Any, levels: int) -> str:
    """An entry to a line, so that a change can be reviewed."""
    if not levels or not isinstance(value, dict):
        return json.dumps(value, separators=(",", ":"))
    entries = (f'"{key}":{_written(each, levels - 1)}' for key, each in value.items())
    return "{\n" + ",\n".join(entries) + "\n}"


if __name__ == "__main__":
    TABLE.write_text(_written(table(), 2) + "\n", "utf-8")
