"""An order's condition, which FIX can spell as a type or as a time in force."""

from typing import Literal

from jpvenue.core.orders import Terms
from jpvenue.core.problems import Rejection

Condition = Literal["day", "ioc", "fok", "on_open", "on_close", "funari"]


def condition(terms: Terms) -> Condition:
    if terms.order_type in ("market_on_close", "limit_on_close"):
        return "on_close"
    return "funari" if terms.order_type == "funari" else terms.time_in_force


def joins_the_close(terms: Terms) -> bool:
    return condition(terms) in ("on_close", "funari")


def check_offered(terms: Terms) -> None:
    if terms.time_in_force == "fok" or terms.post_only or terms.minimum:
        raise Rejection("UNSUPPORTED", "exchange has no FOK, post-only or minimum quantity")
    if terms.time_in_force not in ("day", condition(terms)):
        raise Rejection(
            "UNSUPPORTED", f"a {terms.order_type} order cannot be {terms.time_in_force}"
        )
