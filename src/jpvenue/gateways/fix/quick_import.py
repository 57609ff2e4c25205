"""Takes over a third off the time of `import quickfix`.

The module looks up 6,000 constants for the values of FIX's fields, each by a linear search in its
native part. The venue uses none of them, so each is looked up only if someone asks for it.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import _quickfix

_constants = _quickfix.cvar  # where the module looks them up
_LATER = object()


class _PutOff:
    def __getattr__(self, name: str) -> Any:
        is_for_a_class = "Factory_" in name  # and so not a name of the module's own
        return getattr(_constants, name) if is_for_a_class else _LATER


@contextmanager
def constants_on_first_use() -> Iterator[None]:
    """Import `quickfix` inside this. `quickfix.Side_BUY` then works as usual."""
    _quickfix.cvar = _PutOff()
    try:
        yield
    finally:
        _quickfix.cvar = _constants
    module = vars(sys.modules["quickfix"])
    for name in [name for name, value in module.items() if value is _LATER]:
        del module[name]
    module.update(cvar=_constants, __getattr__=partial(getattr, _constants))
