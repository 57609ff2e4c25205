"""The requests and reports in a log, in the order in which the venue dealt with them."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from jpvenue.core.units import Instant, instant
from jpvenue.errors import UsageError
from jpvenue.inputs.scalars import YEARS
from jpvenue.logs.foreign.reader import Unread, messages_in
from jpvenue.logs.foreign.sources import NO_MESSAGE, lines_of, name_of
from jpvenue.protocols.fix import admin, versions
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.outcomes import kind_of
from jpvenue.protocols.fix.requests import is_resent
from jpvenue.protocols.fix.sanitize import whole_number
from jpvenue.protocols.fix.timestamps import read_timestamp
from jpvenue.protocols.fix.versions import Version

_ANSWERS = admin.ANSWERS - {"r"}  # a mass cancel is not sent again
_PENDING = ("A", "6", "E")
_PLACES_SHOWN = 5
# What a venue's clock can be set to.
_EARLIEST, _LATEST = (instant(date(year, 1, 1)) for year in (YEARS.start, YEARS.stop))


@dataclass(eq=False)
class Logged:
    place: str  # its line
    fields: Fields
    client: str = ""  # the CompID of the side that is not the venue

    @property
    def kind(self) -> str:
        return self.fields.get("35", "")

    @property
    def is_request(self) -> bool:
        return self.kind in admin.ORDER_REQUESTS

    @property
    def version(self) -> Version:
        return versions.nearest(self.get("8"))

    @property
    def number(self) -> int:
        return whole_number(self.fields.get("34", "")) or 0

    @property
    def time(self) -> Instant:
        """0 for a session-level reject, whose one time need not be the market's."""
        if self.kind in admin.REJECTS:
            return 0
        times = (read_timestamp(self.get(tag)) for tag in ("60", "52"))
        return next((time for time in times if time and _EARLIEST <= time < _LATEST), 0)

    def get(self, tag: str) -> str:
        return self.fields.get(tag, "")


@dataclass
class Tape:
    # A request stands just before its answer. One that has none stays where it was.
    entries: list[Logged] = field(default_factory=list)
    answers: dict[Logged, Logged] = field(default_factory=dict)  # by request
    statuses: list[Logged] = field(default_factory=list)  # 35=h
    left_out: Counter[str] = field(default_factory=Counter)
    # The places of lines that could not be used, by the reason.
    unread: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))

    @property
    def requests(self) -> Iterator[Logged]:
        return (each for each in self.entries if each.is_request)


def read_tape(sources: Sequence[str]) -> Tape:
    tape = Tape()
    messages = [each for source in sources for each in _read(source, len(sources) > 1, tape)]
    if not messages:
        raise _with_unread(NO_MESSAGE, tape)
    if len(sources) > 1:
        messages.sort(key=lambda each: read_timestamp(each.get("52")) or 0)
    clients = {each.get("49") for each in messages if each.is_request}
    if not clients:
        reason = "the log has no order, cancel or replace (35=D, F or G) to send again"
        raise _with_unread(reason, tape)
    _put_in_order(tape, _first_copies(messages, clients, tape))
    return tape


def _read(source: str, names_file: bool, tape: Tape) -> Iterator[Logged]:
    file = f"{name_of(source)}, " if names_file else ""
    for found in messages_in(lines_of(source)):
        place = f"{file}line {found.line}"
        if isinstance(found, Unread):
            tape.unread["Looks like FIX, but could not be read"].append(place)
        elif not found.is_whole:
            tape.left_out["messages that are cut short"] += 1
            tape.unread["Cut short, so not used"].append(place)
        else:  # of a tag that comes twice, the first value stands
            fields = {each.tag: each.value for each in reversed(found.content.fields)}
            yield Logged(place, dict(reversed(fields.items())))


def _with_unread(reason: str, tape: Tape) -> UsageError:
    """What is missing may be in a line that could not be used."""
    for what, places in tape.unread.items():
        reason += f". {what}: {first_few(places)}"
    return UsageError(reason)


def first_few(places: Sequence[str]) -> str:
    more = len(places) - _PLACES_SHOWN
    return "; ".join(places[:_PLACES_SHOWN]) + f"; {more:,} more" * (more > 0)


def _first_copies(messages: list[Logged], clients: set[str], tape: Tape) -> list[Logged]:
    kept: list[Logged] = []
    seen: set[tuple[str, ...]] = set()
    for message in messages:
        is_request, is_again = message.is_request, is_resent(message.fields)
        message.client = message.get("49" if is_request else "56")
        about = message.get("17") or message.get("11") or message.get("45")
        name = (message.client, message.kind, about)
        if message.kind == "h":
            tape.statuses.append(message)
        elif not is_request and (message.kind not in _ANSWERS or message.client not in clients):
            if message.kind not in admin.TYPES:
                tape.left_out["drop copies, and messages of other types"] += 1
        elif message.get("150") in _PENDING:
            tape.left_out["pending reports"] += 1
        elif is_again and name in seen:
            tape.left_out["messages that were sent a second time"] += 1
        elif message.get("43") == "Y" and not is_request:
            kept.insert(_place_by_number(kept, message), message)
        else:
            kept.append(message)
        seen.add(name)
    return kept


def _place_by_number(kept: list[Logged], resent: Logged) -> int:
    """A report that was missed belongs before those that were made after it."""
    place = len(kept)
    for at in reversed(range(place)):
        if kept[at].client == resent.client and kept[at].kind in _ANSWERS:
            if kept[at].number < resent.number:
                break
            place = at
    return place


def _put_in_order(tape: Tape, messages: list[Logged]) -> None:
    """A client may send many requests before it reads an answer, and logs may be kept apart."""
    waiting: dict[tuple[str, str], list[Logged]] = {}
    for request in (each for each in messages if each.is_request):
        for name in (request.get("11"), f"#{request.number}"):
            waiting.setdefault((request.client, name), []).append(request)
    asked: dict[Logged, Logged] = {}
    for report in (each for each in messages if not each.is_request):
        if (answered := _request_of(report, waiting, tape.answers)) is not None:
            tape.answers[answered], asked[report] = report, answered
    for message in messages:
        if message in asked:
            tape.entries += (asked[message], message)
        elif is_status(message) or message.kind in admin.REJECTS:
            tape.left_out["answers to requests that are not in the log"] += 1
        elif message not in tape.answers:
            tape.entries.append(message)


def _request_of(
    report: Logged, waiting: dict[tuple[str, str], list[Logged]], answered: dict[Logged, Logged]
) -> Logged | None:
    if report.kind in admin.REJECTS:
        names, kinds = [f"#{report.get('45')}", report.get("379")], report.get("372") or "DFGH"
    elif is_status(report):
        names, kinds = [report.get("41"), report.get("11")], "H"
    else:
        names, kinds = [report.get("11")], "DFG"
    for name in filter(None, names):
        for request in waiting.get((report.client, name), ()):
            if request not in answered and request.kind in kinds and _may_answer(report, request):
                return request
    return None


def _may_answer(report: Logged, request: Logged) -> bool:
    """A fill carries the ClOrdID of a request that has had its answer, or that awaits another."""
    if report.kind != "8" or request.kind == "H":
        return report.kind != "9" or request.kind != "D"
    expected = {"D": "[^5]", "F": "[48]", "G": "[58]"}[request.kind]
    return re.fullmatch(expected, report.get("150") or report.get("39")) is not None


def is_status(report: Logged) -> bool:
    return kind_of(report.fields) == "status"
