"""What a logged report says, whichever version of FIX it is in."""

from decimal import Decimal
from typing import get_args

from jpvenue.core.problems import Code
from jpvenue.inputs import scalars
from jpvenue.replay.tape import Logged, is_status
from jpvenue.scenario.steps import Expected, Report

_BY_EXEC_TYPE: dict[str, Report] = {
    "0": "accepted",
    "3": "expired",  # done for the day
    "4": "canceled",
    "5": "replaced",
    "8": "rejected",
    "C": "expired",
    "D": "reduced",
    "H": "busted",
}
FILLS = ("partly_filled", "filled")


def outcome(report: Logged) -> Report | None:
    """None for a kind that this venue has nothing like."""
    exec_type = report.get("150") or report.get("39")
    if report.kind != "8":
        return "rejected"
    if is_status(report):
        return "status"
    if report.get("20") in ("1", "2"):
        return "busted" if report.get("20") == "1" else None
    if exec_type in ("1", "2", "F"):
        is_done = number(report.get("151")) == 0 or "2" in (exec_type, report.get("39"))
        return "filled" if is_done else "partly_filled"
    return _BY_EXEC_TYPE.get(exec_type)


def is_taken(answer: Logged | None) -> bool:
    """Nothing speaks against a request that has no answer."""
    return answer is None or outcome(answer) != "rejected"


def was_asked_for(answer: Logged) -> bool:
    """A tester's fault made this venue reject the request."""
    return "the tester asked" in answer.get("58")


def ends_its_order(report: Logged) -> bool:
    told = outcome(report)
    is_spent = told == "replaced" and number(report.get("151")) == 0
    return is_spent or told in ("filled", "canceled", "expired")


def cause(report: Logged) -> str | None:
    """This venue's own code, if tag 58 starts with one. Another venue's words are not compared."""
    code = report.get("58").partition(":")[0]
    return code if code in get_args(Code) else None


def expectation(report: Logged, alias: str) -> Expected:
    told = outcome(report)
    if told == "rejected":
        return Expected(alias, told, reason=cause(report))
    is_of_a_trade = told in (*FILLS, "busted")
    return Expected(
        alias,
        told,
        quantity=_text(report, "32" if is_of_a_trade else "38"),
        price=_text(report, "31") if is_of_a_trade else None,
        filled=_text(report, "14"),
        # Venues differ on what is open of an order that has ended, or has had a fill taken back.
        open=None if told in ("canceled", "expired", "busted") else _text(report, "151"),
    )


def number(text: str) -> Decimal | None:
    try:
        return scalars.decimal(text)
    except ValueError:
        return None


def _text(report: Logged, tag: str) -> str | None:
    value = number(report.get(tag))
    return (
        None if value is None or (tag in ("31", "32") and not value) else f"{value.normalize():f}"
    )
