"""Turns a tree of text into typed values, or says which line and key are wrong."""

import re
from collections.abc import Callable, Collection, Iterable
from datetime import date, datetime, time
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from ipaddress import IPv4Network, IPv6Network
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, cast, get_args, get_origin

from msgspec import Meta, Struct, structs

from jpvenue.core.units import Price
from jpvenue.errors import UsageError
from jpvenue.inputs import scalars
from jpvenue.inputs.nodes import line_of, located, shown, text_at

_T = TypeVar("_T")
_PARSERS: dict[Any, Callable[[str], Any]] = {
    str: str,
    Path: scalars.path,
    IPv4Network: scalars.network,
    IPv6Network: scalars.network,
    bool: scalars.boolean,
    int: scalars.integer,
    Decimal: scalars.amount,
    date: scalars.day,
    time: scalars.clock_time,
    datetime: scalars.moment,
}


class _Mismatch(Exception):
    def __init__(self, message: str, line: int = 0) -> None:
        self.message = message
        self.line = line
        self.keys: list[str] = []


class _Unexpected(_Mismatch):
    def __init__(self, node: object, expected: str) -> None:
        if isinstance(node, dict | list):
            found = "a mapping" if isinstance(node, dict) else "a list"
        else:
            found = "nothing" if node is None else shown(node)
        super().__init__(f"expected {expected}, not {found}", line_of(node))
        self.expected = expected


def convert(node: object, kind: type[_T], source: object = "", under: str = "") -> _T:
    """An error names the file `source`, and the key that the node is `under`.

    A struct's `__post_init__` may raise ValueError.
    """
    try:
        return cast(_T, _convert(node, kind))
    except _Mismatch as mismatch:
        key = "".join([under, *reversed(mismatch.keys)]).lstrip(".")
        message = f"{key}: {mismatch.message}" if key else mismatch.message
        raise located(source, mismatch.line or line_of(node), message) from None


def check_known(what: str, name: str | None, known: Collection[str]) -> None:
    """None, for an option that was left out, passes."""
    if name is not None and name not in known:
        raise UsageError(f"there is no {what} {name}; {suggestion(name, known)}")


def suggestion(word: str, choices: Iterable[str]) -> str:
    names = list(choices)
    by_lower_case = {name.lower(): name for name in names}
    if nearest := get_close_matches(word[:100].lower(), by_lower_case, n=1, cutoff=0.55):
        return f"did you mean {by_lower_case[nearest[0]]}?"
    return f"use one of {', '.join(names[:30])}" if names else "there are none"


def _convert(node: Any, kind: Any) -> Any:
    if kind is Any:
        return node
    if kind in _PARSERS:
        return _scalar(node, _PARSERS[kind])
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _annotated(node, arguments[0], arguments[1:])
    if origin is Literal:
        return _choice(node, arguments)
    if origin in (Union, UnionType):
        return _either(node, arguments)
    if origin in (list, tuple):
        return origin(_items(node, arguments[0]))
    if origin is dict:
        if isinstance(node, str) and "=" in node:  # from a command line: a=1,b=2
            node = dict(part.partition("=")[::2] for part in re.split(r"[\s,]+", node.strip()))
        pairs = _mapping(node).items()
        return {_convert(k, arguments[0]): _child(v, arguments[1], f".{k}", k) for k, v in pairs}
    return _struct(node, kind)


def _choice(node: Any, choices: tuple[str, ...]) -> str:
    word = _scalar(node, scalars.keyword)
    if word in choices:
        return str(word)
    for choice in choices:  # such as 5.0SP2, which people also write FIX.5.0 SP2
        if choice[0].isdigit() and re.sub(r"^fix[._]?|_", "", word) == choice.lower():
            return choice
    raise _Unexpected(node, "one of " + ", ".join(choices))


def _scalar(node: Any, parse: Callable[[str], Any]) -> Any:
    if node is None or isinstance(node, dict | list):
        raise _Unexpected(node, "a single value")
    try:
        return parse(str(node))
    except ValueError as error:
        raise _Unexpected(node, str(error)) from None


def _annotated(node: Any, base: Any, notes: tuple[Any, ...]) -> Any:
    is_price = get_args(Price)[1] in notes
    value = _scalar(node, scalars.price) if is_price else _convert(node, base)
    for meta in notes:
        if callable(meta):  # it tidies the value
            value = meta(value)
        if not isinstance(meta, Meta) or value is None:
            continue
        if meta.pattern is not None:
            value = _matching(node, meta)
        elif meta.ge is not None and meta.le is not None and not meta.ge <= value <= meta.le:
            raise _Unexpected(node, f"a number from {meta.ge:,} to {meta.le:,}")
    return value


def _matching(node: Any, meta: Meta) -> str:
    text = scalars.plain(str(node))
    for spelling in (text, text.lower(), text.upper()):
        if re.fullmatch(str(meta.pattern), spelling):
            return spelling
    raise _Unexpected(node, str(meta.title))


def _either(node: Any, options: tuple[Any, ...]) -> Any:
    if node is None and NoneType in options:
        return None
    expected = []
    for option in options:
        if option is not NoneType:
            try:
                return _convert(node, option)
            except _Unexpected as unexpected:
                if unexpected.keys:
                    raise
                expected.append(unexpected.expected)
    raise _Unexpected(node, ", or ".join(dict.fromkeys(expected)))


def _items(node: Any, kind: Any) -> list[Any]:
    if isinstance(node, str):  # a CSV cell, or one item written without brackets
        node = [node]
    if isinstance(node, list) and len(node) == 1 and isinstance(node[0], str):
        parts = re.split(r"[\s,;|\[\]\"']+", node[0])
        node = [text_at(part, line_of(node[0])) for part in parts if part]
    if not isinstance(node, list):
        raise _Unexpected(node, "a list")
    return [_child(item, kind, f"[{index}]", node) for index, item in enumerate(node)]


def _mapping(node: Any) -> dict[str, Any]:
    if not isinstance(node, dict):
        raise _Unexpected(node, "keys with values, such as `key: value`")
    return node


def _child(node: Any, kind: Any, key: str, near: object) -> Any:
    try:
        return _convert(node, kind)
    except _Mismatch as mismatch:
        mismatch.keys.append(key)
        mismatch.line = mismatch.line or line_of(near)
        raise


@cache
def _fields(kind: type[Struct]) -> dict[str, structs.FieldInfo]:
    return {field.encode_name: field for field in structs.fields(kind)}


def _struct(node: Any, kind: type[Struct]) -> Struct:
    fields, values = _fields(kind), {}
    for key, child in _mapping(node).items():
        name = scalars.keyword(key)
        if name not in fields:
            raise _Mismatch(f"unknown key {shown(key)}; {suggestion(name, fields)}", line_of(key))
        if fields[name].name in values:
            raise _Mismatch(f"{name} is given twice", line_of(key))
        if child is not None:
            values[fields[name].name] = _child(child, fields[name].type, f".{name}", key)
    for name, field in fields.items():
        if field.required and field.name not in values:
            raise _Mismatch(f"{name} is missing", line_of(node))
    try:
        return kind(**values)
    except ValueError as error:
        raise _Mismatch(str(error), line_of(node)) from None
