"""Which order each message of a log is about, and which fills are two sides of one trade."""

import re
from dataclasses import dataclass, field

from jpvenue.core.units import SECOND
from jpvenue.replay.reports import FILLS, is_taken, number, outcome
from jpvenue.replay.tape import Logged, Tape

_FIT_FOR_AN_ID = re.compile(r"[\w.:/-]{1,32}", re.ASCII)
_NEIGHBOURS = 6  # how many fills may stand between the two sides of a trade that has no match id


@dataclass(eq=False)
class Order:
    alias: str
    request: Logged  # its first; an order from before the log began has only a change
    position: int  # of that, among the log's entries
    fills: list[Logged] = field(default_factory=list)
    is_accepted: bool = False

    @property
    def is_buying(self) -> bool:
        return self.request.get("54") == "1"


class Orders:
    def __init__(self, tape: Tape) -> None:
        self.of: dict[Logged, Order] = {}
        self.other_side: dict[Logged, Logged] = {}
        self._named: dict[tuple[str, str], Order] = {}
        self._aliases: set[str] = set()
        self._positions = {entry: at for at, entry in enumerate(tape.entries)}
        asked = {answer: request for request, answer in tape.answers.items()}
        for entry in tape.entries:
            if entry.is_request:
                self._take_request(entry, tape.answers.get(entry))
            elif entry in asked:
                self._take_report(entry, self.of[asked[entry]])
            elif (
                order := self._find(entry, "37")
                or self._find(entry, "11")
                or self._find(entry, "41")
            ):
                self._take_report(entry, order)
        self._pair([each for each in tape.entries if each in self.of and outcome(each) in FILLS])

    def _find(self, message: Logged, tag: str) -> Order | None:
        return self._named.get(
            (message.client, f"#{message.get(tag)}" if tag == "37" else message.get(tag))
        )

    def _take_request(self, request: Logged, answer: Logged | None) -> None:
        """A ClOrdID that is accepted a second time, as on a later day, begins a new order."""
        is_accepted = request.kind == "D" and is_taken(answer)
        order = self._find(request, _naming_tag(request))
        if order is None or is_accepted:
            order = Order(
                self._new_alias(request), request, self._positions[request], is_accepted=is_accepted
            )
        self.of[request] = order
        if is_taken(answer) or not self._find(request, "11"):
            self._named[request.client, request.get("11")] = order

    def _new_alias(self, request: Logged) -> str:
        """Its first ClOrdID, where that can serve."""
        alias = request.get(_naming_tag(request))
        if alias in self._aliases or alias == "last" or not _FIT_FOR_AN_ID.fullmatch(alias):
            alias = f"(order-{len(self._aliases) + 1})"
        self._aliases.add(alias)
        return alias

    def _take_report(self, report: Logged, order: Order) -> None:
        self.of[report] = order
        if report.get("37") not in ("", "NONE") and order.is_accepted:
            self._named[report.client, f"#{report.get('37')}"] = order
        if outcome(report) in FILLS:
            order.fills.append(report)

    def _pair(self, fills: list[Logged]) -> None:
        by_match: dict[str, Logged] = {}
        for at, fill in enumerate(fills):
            nearby = [by_match.setdefault(fill.get("880"), fill)] if fill.get("880") else []
            nearby += reversed(fills[max(0, at - _NEIGHBOURS) : at])
            others = (e for e in nearby if e not in self.other_side and self._match(fill, e))
            if (other := next(others, None)) is not None:
                self.other_side[fill], self.other_side[other] = other, fill

    def _match(self, one: Logged, other: Logged) -> bool:
        first, second = self.of[one], self.of[other]
        if not (first.is_accepted and second.is_accepted) or first.is_buying == second.is_buying:
            return False
        # An order that came after one of the fills had no part in it.
        is_later = max(first.position, second.position) > self._positions[other]
        if is_later or first.request.get("55") != second.request.get("55"):
            return False
        if one.get("880") and other.get("880"):
            return one.get("880") == other.get("880")
        same_terms = all(number(one.get(tag)) == number(other.get(tag)) for tag in ("31", "32"))
        return same_terms and abs(one.time - other.time) <= SECOND


def _naming_tag(request: Logged) -> str:
    """A cancel or replace names its order in OrigClOrdID."""
    return "41" if request.kind in ("F", "G") else "11"
