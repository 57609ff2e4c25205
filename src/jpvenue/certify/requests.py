"""Sets the request that came beside the one that was asked for."""

from decimal import Decimal
from typing import Any

from msgspec import to_builtins

from jpvenue.certify.users import Instruction
from jpvenue.scenario.steps import Ask

# Every order system has these. One that lacks any other has not failed; it was not seen to.
_BASIC_TIMES_IN_FORCE = (None, "day", "ioc", "fok")
_ON_CLOSE_TYPES = {"limit_on_close": "limit", "market_on_close": "market"}


def instruction_for(ask: Ask) -> Instruction:
    given: Instruction = to_builtins(ask)
    if ask.do == "state":
        return {"do": ask.do, "id": ask.id}
    if ask.do == "order":
        given |= {"price": ask.price, "time_in_force": ask.time_in_force or "day"}
        if ask.price is None:
            given.setdefault("type", "market")
    return given


def is_basic(ask: Ask) -> bool:
    if ask.do != "order":
        return True
    has_extras = ask.post_only or ask.minimum or ask.type not in (None, "limit") or not ask.price
    return not has_extras and ask.time_in_force in _BASIC_TIMES_IN_FORCE


def differences(ask: Ask, arrived: dict[str, Any]) -> list[str]:
    """`arrived` is as `wait` gives it."""
    wanted, got = instruction_for(ask), dict(arrived)
    if ask.do == "order":
        wanted.setdefault("type", "limit")
    for terms in (wanted, got):
        if terms.get("type") in _ON_CLOSE_TYPES:
            terms.update(type=_ON_CLOSE_TYPES[terms["type"]], time_in_force="on_close")
        if terms.get("price") is not None:
            terms["price"] = f"{Decimal(terms['price']).normalize():f}"
    return [
        f"its {key.replace('_', ' ')} was {_word(got[key])}, not {_word(value)}"
        for key, value in wanted.items()
        if key in got and got[key] != value
    ]


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    return "absent" if value is None else str(value)
