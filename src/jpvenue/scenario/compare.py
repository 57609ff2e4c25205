"""Sets what a step expected beside what came."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import Any

from jpvenue.inputs import scalars
from jpvenue.protocols.fix.outcomes import kind_of, outcome_of
from jpvenue.protocols.fix.reports import Outcome
from jpvenue.testing import FixMessage

Facts = dict[str, str]
_REPORTS: dict[Outcome | None, str] = {
    "new": "accepted",
    "partial": "partly_filled",
    "filled": "filled",
    "canceled": "canceled",
    "replaced": "replaced",
    "expired": "expired",
    "restated": "reduced",
}
_USUALLY_SHOWN = ("id", "report", "quantity", "price", "reason")


def facts_of(message: FixMessage, alias: str) -> Facts:
    """In a scenario's words. In a fill, `quantity` and `price` are the fill's."""
    tags = {str(tag): value for tag, value in message.items()}
    special = {"bust": "busted", "status": "status"}.get(kind_of(tags))
    if tags.get("531", "0") != "0":  # the answer to a mass cancel
        special = "accepted"
    facts = {
        "id": alias,
        "report": special or _REPORTS.get(outcome_of(tags), "rejected"),
        "quantity": message.get(32) or message.get(38),
        "price": message.get(31) or message.get(44),
        "filled": message.get(14),
        "open": message.get(151),
        "reason": message.get(58),
        "order_id": message.get(37),
        "match_id": message.get(880),
    }
    known = {key: value for key, value in facts.items() if value is not None}
    return known | tags


def side_by_side(expected: Sequence[Facts], actual: Sequence[Facts]) -> list[str]:
    """Nothing if they agree."""
    rows, agree = [("  ", "expected", "actual")], True
    for wanted, got in zip_longest(expected, actual):
        same = bool(wanted and got) and all(_agrees(k, v, got.get(k)) for k, v in wanted.items())
        agree &= same
        keys = [*(wanted or _USUALLY_SHOWN), *([] if same else ["report", "reason"])]
        shown = got and {key: got[key] for key in keys if key in got}
        rows.append(("  " if same else "x ", _text(wanted), _text(shown)))
    width = max(len(left) for _, left, _ in rows)
    return [] if agree else [f"{mark}{left:{width}}  |  {right}" for mark, left, right in rows]


def flattened(value: Any, prefix: str = "") -> Facts:
    """Nested JSON, with keys such as `quote.price` and `bids.0.quantity`."""
    if isinstance(value, Mapping | list) and value:
        items = value.items() if isinstance(value, Mapping) else enumerate(value)
        return {k: v for key, item in items for k, v in flattened(item, f"{prefix}{key}.").items()}
    plain = "none" if value is None or value in ([], {}) else str(value)
    return {prefix.rstrip("."): plain.lower() if isinstance(value, bool) else plain}


def _agrees(key: str, wanted: str, got: str | None) -> bool:
    if got is None or wanted == got:
        return wanted == (got or "none")
    if key == "reason":  # an OUCH letter can stand for several
        return any(cause.startswith(wanted) for cause in (got, *got.split(" or ")))
    with suppress(ValueError):
        return key != "id" and scalars.decimal(wanted) == scalars.decimal(got)
    return False


def _text(facts: Facts | None) -> str:
    return ", ".join(f"{key}: {value}" for key, value in facts.items()) if facts else "(nothing)"
