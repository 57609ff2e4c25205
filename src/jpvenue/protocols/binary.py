"""Fixed-width big-endian messages, each declared once as a struct of its fields."""

import struct
from collections.abc import Iterable
from functools import cache
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar, get_args, get_type_hints

from msgspec import Struct, structs

MAX_U32 = 2**32 - 1
U32 = Annotated[int, "I"]
U64 = Annotated[int, "Q"]
Char = Annotated[str, "1s"]
Text4 = Annotated[str, "4s"]
Text10 = Annotated[str, "10s"]
Text12 = Annotated[str, "12s"]
Text20 = Annotated[str, "20s"]


class Message(Struct, frozen=True):
    """Text is padded with spaces on the wire, and has none here."""

    type: ClassVar[bytes]

    def encode(self) -> bytes:
        values = (
            value.encode("latin-1").ljust(int(code[:-1])) if isinstance(value, str) else value
            for value, code in zip(structs.astuple(self), _codes(type(self)), strict=True)
        )
        return layout(type(self)).pack(self.type, *values)

    @classmethod
    def decode(cls, data: bytes) -> Self:
        _, *values = layout(cls).unpack(data)
        return cls(
            *(v.decode("latin-1").rstrip(" ") if isinstance(v, bytes) else v for v in values)
        )


@cache
def _codes(kind: Any) -> tuple[str, ...]:
    hints = get_type_hints(kind, include_extras=True)
    return tuple(get_args(hints[name])[1] for name in kind.__struct_fields__)


def layout(kind: type[Message]) -> struct.Struct:
    """With the type byte first. Where speed matters, a gateway packs with this directly."""
    return _layout(_codes(kind))


@cache
def _layout(codes: tuple[str, ...]) -> struct.Struct:
    return struct.Struct(">c" + "".join(codes))


_Message = TypeVar("_Message", bound=Message)


class Catalog(Generic[_Message]):
    """The messages that can come in one direction of one protocol."""

    def __init__(self, kinds: Iterable[type[_Message]]) -> None:
        self.kinds = {kind.type: kind for kind in kinds}
        self.sizes = {kind.type[0]: layout(kind).size for kind in self.kinds.values()}

    def decode(self, data: bytes) -> _Message:
        """Raises ValueError for an unknown type or a wrong length."""
        if problem := self.objection(data[:1], len(data)):
            raise ValueError(problem)
        return self.kinds[data[:1]].decode(data)

    def objection(self, kind: bytes, size: int) -> str | None:
        if kind not in self.kinds:
            return f"unknown message type {kind.decode('latin-1')!a}"
        if size != (right := self.sizes[kind[0]]):
            return f"message {kind.decode()} has {size} bytes, not {right}"
        return None
