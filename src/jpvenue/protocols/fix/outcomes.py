"""What an execution report says, whichever version it is in."""

from collections.abc import Mapping

from jpvenue.protocols.fix import codes
from jpvenue.protocols.fix.reports import Kind, Outcome

_KINDS: dict[str, Kind] = {"1": "fill", "2": "fill", **codes.inverse(codes.EXEC_TYPE_OF_KIND)}
_TRANSACTIONS: dict[str, Kind] = {"1": "bust", "3": "status"}
_OUTCOMES = codes.inverse(codes.EXEC_TYPE)


def kind_of(report: Mapping[str, str]) -> Kind:
    return _TRANSACTIONS.get(report.get("20", "")) or _KINDS.get(report.get("150", ""), "order")


def outcome_of(report: Mapping[str, str]) -> Outcome | None:
    """As 4.2 has it in tag 150. None if it is no execution report, or the venue has no such one."""
    match report.get("150"):
        case "I":
            return _OUTCOMES.get(report.get("39", ""))
        case "F":
            return "filled" if report.get("39") == "2" else "partial"
        case "H":
            return "filled" if report.get("151") == "0" else "partial"
        case exec_type:
            return _OUTCOMES.get(exec_type or "")
