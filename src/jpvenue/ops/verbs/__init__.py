"""Everything that `ctl` and the API can do. Importing a module here registers its verbs."""

from jpvenue.ops.verb import VERBS
from jpvenue.ops.verbs import (
    certification,
    days,
    faults,
    history,
    looking,
    members,
    rules,
    sessions,
    settlement,
    standbys,
    testing,
    tokens,
    trading,
)

__all__ = [
    "VERBS",
    "certification",
    "days",
    "faults",
    "history",
    "looking",
    "members",
    "rules",
    "sessions",
    "settlement",
    "standbys",
    "testing",
    "tokens",
    "trading",
]
