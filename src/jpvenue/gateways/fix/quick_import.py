"""Makes `import quickfix` four times as quick.

The module builds a class for each of FIX's 6,000 fields, and looks up 6,000 constants for their
values, each by a linear search. That would be a quarter of a venue's start, and it uses none.
"""

import builtins
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import _quickfix

_build_class = builtins.__build_class__  # what each `class` statement calls
_constants = _quickfix.cvar  # where the module looks them up


@dataclass
class _Deferred:
    make: Callable[[], Any]


class _DeferredConstants:
    def __getattr__(self, name: str) -> Any:
        look_up = partial(getattr, _constants, name)
        is_for_a_class = "Factory_" in name  # and so not a name of the module's own
        return look_up() if is_for_a_class else _Deferred(look_up)


@contextmanager
def fields_on_first_use() -> Iterator[None]:
    """Import `quickfix` inside this. `quickfix.Side` and `quickfix.Side_BUY` then work as usual."""
    if "quickfix" in sys.modules:
        yield
        return
    builtins.__build_class__, _quickfix.cvar = _build_unless_a_field, _DeferredConstants()
    try:
        yield
    finally:
        builtins.__build_class__, _quickfix.cvar = _build_class, _constants
    _make_when_asked(vars(sys.modules["quickfix"]))


def _build_unless_a_field(body: Any, name: str, /, *bases: Any, **keywords: Any) -> Any:
    build = partial(_build_class, body, name, *bases, **keywords)
    is_field = body.__module__ == "quickfix" and bases and bases[0].__name__.endswith("Field")
    wraps_a_native_class = "thisown" in body.__code__.co_names
    return _Deferred(build) if is_field and not wraps_a_native_class else build()


def _make_when_asked(module: dict[str, Any]) -> None:
    deferred = {name: each for name, each in module.items() if isinstance(each, _Deferred)}
    for name in deferred:
        del module[name]

    def make(name: str) -> Any:
        if name not in deferred:
            raise AttributeError(f"module 'quickfix' has no attribute {name!r}")
        return module.setdefault(name, deferred[name].make())

    module.update(__getattr__=make, cvar=_constants)
