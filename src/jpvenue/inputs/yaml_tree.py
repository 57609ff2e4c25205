"""YAML as a tree of text. None of YAML's own guesses at types is made."""

from pathlib import Path
from typing import Any

import yaml

from jpvenue.inputs.files import FileLimits, read_text
from jpvenue.inputs.nodes import Fields, Items, line_of, located, shown, text_at

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_MOST_VALUES = 2_000_000  # aliases included, each time they are used


def read_yaml(path: Path) -> Any:
    text = read_text(path)
    try:
        return _Builder(path).build(text)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 0
        if "nesting" in str(error.problem):  # the parser reads ahead, and has a limit of its own
            raise located(
                path, line, f"nesting is deeper than {FileLimits.current().nesting}"
            ) from None
        written = "".join(text.split("\n")[line - 1 : line])
        raise located(
            path, line, f"not valid YAML: {error.problem}{_hint(written, text)}"
        ) from None
    except yaml.YAMLError:
        raise located(path, 0, "not valid YAML: it holds a control character") from None


def _hint(line: str, text: str) -> str:
    if "\t" in line:
        return "; indent with spaces, not tabs"
    if "\u3000" in line or "：" in line:
        return "; a full-width space or colon must be a plain one"
    if ":\xa0" in text:  # the parser stumbles only on a later line
        return "; a colon is followed by a no-break space, which must be a plain one"
    return ""


class _Open:
    """A list or mapping whose end has not been reached."""

    def __init__(self, event: Any, values_before: int) -> None:
        self.is_mapping = isinstance(event, yaml.MappingStartEvent)
        self.anchor: str | None = event.anchor
        self.line: int = event.start_mark.line + 1
        self.values_before = values_before
        self.children: list[Any] = []


class _Builder:
    """Works from parser events, so that the limits apply before memory or the stack runs out."""

    def __init__(self, source: Path) -> None:
        self._source = source
        self._nesting = FileLimits.current().nesting
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = 0

    def build(self, text: str) -> Any:
        documents: list[Any] = []
        stack: list[_Open] = []
        for event in yaml.parse(text, Loader=_LOADER):
            line = event.start_mark.line + 1 if event.start_mark else 0
            node: Any
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append(_Open(event, self._values))
                if len(stack) > self._nesting:
                    raise located(self._source, line, f"nesting is deeper than {self._nesting}")
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                node = self._close(stack.pop())
            elif isinstance(event, yaml.ScalarEvent):
                plain_null = not event.style and event.value in _NULLS
                node = None if plain_null else text_at(event.value, line)
                self._remember(event.anchor, node, 1)
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in self._anchors:
                    raise located(self._source, line, "an alias has no anchor; quote a leading *")
                node, size = self._anchors[event.anchor]
                self._values += size
            else:
                continue
            self._values += 1
            if self._values > _MOST_VALUES:
                raise located(self._source, line, f"it holds more than {_MOST_VALUES:,} values")
            (stack[-1].children if stack else documents).append(node)
        documents = [document for document in documents if document is not None]
        if len(documents) > 1:
            raise located(self._source, line_of(documents[1]), "a file holds one YAML document")
        return documents[0] if documents else None

    def _remember(self, anchor: str | None, node: Any, size: int) -> None:
        if anchor:
            self._anchors[anchor] = (node, size)

    def _close(self, opened: _Open) -> Fields | Items:
        node = self._mapping(opened) if opened.is_mapping else Items(opened.children)
        node.line = opened.line
        self._remember(opened.anchor, node, self._values - opened.values_before)
        return node

    def _mapping(self, opened: _Open) -> Fields:
        fields, merged = Fields(), Fields()
        for key, value in zip(opened.children[::2], opened.children[1::2], strict=True):
            if not isinstance(key, str):
                raise located(self._source, opened.line, "a key must be plain text")
            if key == "<<" and isinstance(value, Fields):
                merged.update(value)
            elif key in fields:
                raise located(self._source, line_of(key), f"{shown(key)} is given twice")
            elif value is None and key.replace(".", "", 1).isdigit():
                hint = 'inside {...} or [...], quote a number with commas: "100,100"'
                raise located(self._source, line_of(key), hint)
            else:
                fields[key] = value
        fields.update({key: value for key, value in merged.items() if key not in fields})
        return fields
