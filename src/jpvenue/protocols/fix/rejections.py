"""Which FIX messages say no."""

from collections.abc import Iterable

_ALWAYS = frozenset("39jY")
# Any other type does so only with one of these fields.
_MARKS = {
    "8": [b"\x01150=8\x01"],
    "r": [b"\x01531=0\x01"],
    "y": [b"\x01560=1\x01", b"\x01560=2\x01"],
    "d": [b"\x01323=5\x01", b"\x01323=6\x01"],
    "f": [b"\x01326=20\x01"],
    "h": [b"\x01340=6\x01"],
}


def holds_rejection(data: bytes, types: Iterable[str]) -> bool:
    """`data` is one message or a run of them, and `types` are theirs."""
    for kind in types:
        if kind in _ALWAYS or (kind in _MARKS and any(map(data.__contains__, _MARKS[kind]))):
            return True
    return False
