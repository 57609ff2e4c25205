"""Everything that `ctl` and the API can do. Importing a module here registers its verbs."""

from jpvenue.ops.verb import VERBS
from jpvenue.ops.verbs import days, looking, members, rules, tokens, trading

__all__ = ["VERBS", "days", "looking", "members", "rules", "tokens", "trading"]
