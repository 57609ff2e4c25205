"""Decodes only some kinds of event. Passing over the rest is several times quicker."""

from functools import cache, reduce
from operator import or_
from typing import Any, get_args

from msgspec import Raw, Struct, defstruct
from msgspec.msgpack import Decoder

from jpvenue.core.events import Event

Kinds = frozenset[type]
EVERY_KIND: Kinds = frozenset(get_args(Event))


class Skipped(Struct, array_like=True, gc=False):
    """Stands in the place of an event that was not asked for."""


Skimmed = Event | Skipped


@cache
def skimmer(kinds: Kinds) -> Decoder[Any]:
    """For a batch's steps. It leaves their commands undecoded."""
    either = reduce(or_, (kind if kind in kinds else _stand_in(kind) for kind in get_args(Event)))
    fields = [("time", int), ("command", Raw), ("events", list[either])]  # type: ignore[valid-type]
    return Decoder(list[defstruct("Step", fields, array_like=True, gc=False)])  # type: ignore[misc]


def _stand_in(kind: type[Struct]) -> type[Struct]:
    return defstruct(kind.__name__, [], bases=(Skipped,), tag=kind.__struct_config__.tag)
