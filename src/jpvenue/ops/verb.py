"""A verb is declared once, as a function. Its route, its OpenAPI entry and its `ctl` command are
all made from that function's name, docstring and parameters.
"""

import inspect
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cached_property
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from msgspec import NODEFAULT, Meta, Struct, defstruct, structs

from jpvenue.core.units import Price
from jpvenue.inputs.convert import convert
from jpvenue.ops.keys import KEYS

_REQUIRED = inspect.Parameter.empty
_FORMATS = {Path: "path", date: "date", time: "venue-time", datetime: "venue-time"}
_Function = TypeVar("_Function", bound=Callable[..., Awaitable[Any]])

# Inside `Annotated`: the API takes a file's text, and `ctl` takes its path.
# The verb also has a parameter `<name>_name`, which `ctl` fills in.
FILE = "the text of a file"


def doc(text: str) -> Meta:
    """Describes a parameter, inside `Annotated`."""
    return Meta(description=text)


@dataclass(frozen=True)
class Parameter:
    name: str
    kind: Any
    default: Any
    positional: bool

    @property
    def required(self) -> bool:
        return self.default is _REQUIRED

    @property
    def description(self) -> str:
        notes = get_args(self.kind)[1:] if get_origin(self.kind) is Annotated else ()
        return next((n.description for n in notes if isinstance(n, Meta) and n.description), "")

    @property
    def schema(self) -> dict[str, Any]:
        default = {"default": True} if self.default is True else {}
        return _schema(self.kind) | {"description": self.description} | default


@dataclass(frozen=True)
class Verb:
    function: Callable[..., Awaitable[Any]]
    topic: str
    changes: bool  # False if it only looks
    reads_journal: bool  # its first argument is then a History, not the Desk
    waits: bool  # for as long as it is asked to, or until its caller hangs up

    @property
    def name(self) -> str:
        return self.function.__name__.rstrip("_").replace("_", "-")

    @property
    def path(self) -> str:
        return f"/api/{self.name}"

    @property
    def method(self) -> str:
        return "POST" if self.changes else "GET"

    @property
    def description(self) -> str:
        return inspect.getdoc(self.function) or ""

    @cached_property
    def _declared(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.function).parameters.values())[1:]

    @cached_property
    def _record(self) -> type[Struct] | None:
        """A verb may take one struct, whose fields are then its parameters."""
        kind = self._declared[0].annotation if self._declared else None
        return kind if isinstance(kind, type) and issubclass(kind, Struct) else None

    @cached_property
    def parameters(self) -> list[Parameter]:
        if self._record is not None:
            return parameters_of(self._record)
        return [
            Parameter(p.name, p.annotation, p.default, p.kind != p.KEYWORD_ONLY)
            for p in self._declared
        ]

    @cached_property
    def _arguments(self) -> type[Struct]:
        fields = [
            (p.name, p.kind) if p.required else (p.name, p.kind, p.default) for p in self.parameters
        ]
        return defstruct("Arguments", fields, kw_only=True)

    def parse(self, given: object) -> dict[str, Any]:
        if self._record is not None:
            return {self._declared[0].name: convert(given, self._record)}
        return structs.asdict(convert(given, self._arguments))


def parameters_of(record: type[Struct]) -> list[Parameter]:
    return [
        Parameter(f.name, _kind(record, f), _default(f), f.required) for f in structs.fields(record)
    ]


def _kind(record: type[Struct], field: structs.FieldInfo) -> Any:
    meanings = KEYS.get(record.__name__)
    return field.type if meanings is None else Annotated[field.type, doc(meanings[field.name])]


def _default(field: structs.FieldInfo) -> Any:
    if field.required:
        return _REQUIRED
    return field.default_factory() if field.default is NODEFAULT else field.default


VERBS: dict[str, Verb] = {}


def verb(
    topic: str, *, changes: bool = True, reads_journal: bool = False, waits: bool = False
) -> Callable[[_Function], _Function]:
    def register(function: _Function) -> _Function:
        declared = Verb(function, topic, changes, reads_journal, waits)
        VERBS[declared.name] = declared
        return function

    return register


def _schema(kind: Any) -> dict[str, Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Annotated and FILE in arguments:
        return {"type": "string", "contentMediaType": "text/csv"}
    if origin is Annotated:
        is_price = get_args(Price)[1] in arguments
        return {"type": "string", "format": "price"} if is_price else _schema(arguments[0])
    if origin in (Union, UnionType):
        return _schema(next(option for option in arguments if option is not NoneType))
    if origin is Literal:
        return {"type": "string", "enum": list(arguments)}
    if origin in (tuple, list):
        return {"type": "array", "items": _schema(arguments[0])}
    if kind in _FORMATS:
        return {"type": "string", "format": _FORMATS[kind]}
    if origin is dict:
        return {"type": "object"}
    return {"type": {bool: "boolean", int: "integer"}.get(kind, "string")}
