"""Checks of the client's requests, and of how it takes reports."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date

from jpvenue.conformance.entries import FAIR_TIME, Entry
from jpvenue.conformance.findings import Finding, right, wrong
from jpvenue.conformance.transcript import Transcript
from jpvenue.core.orders import Status
from jpvenue.core.units import NEVER, Instant
from jpvenue.protocols.fix import admin, codes
from jpvenue.protocols.fix.outcomes import kind_of, outcome_of
from jpvenue.protocols.fix.requests import is_resent

_Name = tuple[date, str | None]  # a ClOrdID belongs to its day
_REPORTS = ("8", "9")
_ENDED = {codes.STATUS[status] for status in ("filled", "canceled", "expired")}
_PENDING_CHANGE = (codes.STATUS["pending_cancel"], codes.STATUS["pending_replace"])
_SENDING_TIME_PROBLEM = "10"  # in 373: a late report is rejected for its age, whatever it says


def clordid_unique(transcript: Transcript) -> Iterator[Finding]:
    used: dict[_Name, Entry] = {}
    for request in _requests(transcript, "D", "F", "G", admin.MASS_CANCEL):
        first = used.setdefault(_name(request, "11"), request)
        if first is request:
            yield right("{0} had a ClOrdID of its own.", request)
        else:
            yield wrong("{1} used the ClOrdID of {0} again.", first, request)


def orig_clordid(transcript: Transcript) -> Iterator[Finding]:
    outdated: dict[_Name, list[Entry]] = {}
    accepted: set[_Name] = set()
    for report in _reports(transcript):
        if _tells(report, "replaced"):
            outdated.setdefault(_name(report, "41"), []).append(report)
        contrary = outdated.setdefault(name := _name(report, "11"), [])
        if report.kind == "8" and report.fields["39"] not in _PENDING_CHANGE:
            accepted.add(name)
        elif report.kind == "9" and name not in accepted:  # so it names no order
            contrary.append(report)
    words = "{1} named in 41 an id that {0} had put out of use"
    return _against_what_it_knew(
        transcript, lambda change: outdated.get(_name(change, "41")), words
    )


def order_state(transcript: Transcript) -> Iterator[Finding]:
    order_of: dict[_Name, object] = {}
    endings: defaultdict[object, list[Entry]] = defaultdict(list)
    for report in _reports(transcript):
        fields, name = report.fields, _name(report, "11")
        if fields["37"] != "NONE":
            if report.kind == "8":
                order_of[name] = fields["37"]
            if fields["39"] in _ENDED:
                endings[fields["37"]].append(report)
        elif _tells(report, "rejected") and name not in order_of:  # else it repeated an order's id
            order_of[name] = name
            endings[name].append(report)

    def ending(change: Entry) -> list[Entry] | None:
        return endings[order_of[name]] if (name := _name(change, "41")) in order_of else None

    return _against_what_it_knew(transcript, ending, "{1} was for an order that {0} had ended")


def takes_reports(transcript: Transcript) -> Iterator[Finding]:
    sent: dict[object, Entry] = {}
    for entry in transcript.entries:
        if entry.is_out(*_REPORTS):
            names = (entry.epoch, entry.number), entry.fields.get("17"), entry.fields.get("11")
            sent |= dict.fromkeys([*filter(None, names), (entry.kind,)], entry)
            if entry.sent is not None:
                yield right("It did not reject {0}.", entry)  # shown only if it rejected none
        elif entry.is_in(*admin.REJECTS) and entry.fields.get("373") != _SENDING_TIME_PROBLEM:
            named = sent.get(entry.fields.get("379")) or sent.get((entry.fields.get("372"),))
            report = sent.get((entry.epoch, entry.whole("45"))) if entry.whole("45") else named
            if report is not None and report.sent is not None:
                yield wrong("It answered {0} with {1}.", report, entry)


def valid_requests(transcript: Transcript) -> Iterator[Finding]:
    received: dict[tuple[int, int], Entry] = {}
    for entry in transcript.entries:
        if entry.is_in():
            received[entry.epoch, entry.number] = entry
        elif entry.is_out(*admin.REJECTS) and (key := (entry.epoch, entry.whole("45"))) in received:
            yield wrong("The venue could not take {0}, and answered {1}.", received.pop(key), entry)
    for message in received.values():
        if message.kind not in admin.TYPES | admin.REJECTS:
            yield right("{0} was well formed.", message)


def _against_what_it_knew(
    transcript: Transcript, contrary_to: Callable[[Entry], list[Entry] | None], words: str
) -> Iterator[Finding]:
    """Each cancel and replace, beside the reports that should have kept it from being sent.

    `contrary_to` gives None for an order that the traffic does not show.
    """
    learnt = _when_learnt(transcript)
    for change in _requests(transcript, "F", "G"):
        if (reports := contrary_to(change)) is None:
            continue
        known = (
            report
            for report in reports
            if learnt.get(report, NEVER) <= (change.sent or 0) - FAIR_TIME
            and not (report.is_doubtful and report.epoch != change.epoch)
        )
        if (report := next(known, None)) is not None:
            yield wrong(f"{words} {change.seconds_after(report)} before.", report, change)
        else:
            yield right(
                "{0} agreed with the reports that the client could have read by then.", change
            )


def _when_learnt(transcript: Transcript) -> dict[Entry, Instant]:
    """What is behind a gap counts from when the gap is filled.

    A copy that is in doubt counts only if it is the last: else it was lost, and asked for again.
    """
    waits = {
        report: gap.filled_by.wall if gap.filled_by else NEVER
        for gap in transcript.gaps
        for report in gap.behind
    }
    written = [report for report in _reports(transcript) if report.sent is not None]
    last_copies = {_identity(report): report for report in written}
    return {
        report: max(report.sent or 0, waits.get(report, 0))
        for report in written
        if not report.is_doubtful or last_copies[_identity(report)] is report
    }


def _tells(report: Entry, outcome: Status) -> bool:
    """As news, not in answer to a status request."""
    return kind_of(report.fields) == "order" and outcome_of(report.fields) == outcome


def _identity(report: Entry) -> object:
    return report.fields.get("17") or _name(report, "11")


def _name(message: Entry, tag: str) -> _Name:
    return message.day, message.fields.get(tag)


def _reports(transcript: Transcript) -> Iterator[Entry]:
    return (entry for entry in transcript.entries if entry.is_out(*_REPORTS))


def _requests(transcript: Transcript, *kinds: str) -> Iterator[Entry]:
    """One that was sent before says nothing of what the client knows now, marked so or not."""
    seen: set[tuple[int, int, str]] = set()
    for entry in (each for line in transcript.open_lines() for each in line.entries):
        if entry.is_in(*kinds) and "11" in entry.fields:
            identity = entry.epoch, entry.number, entry.fields["11"]
            if identity not in seen and not is_resent(entry.fields):
                yield entry
            seen.add(identity)
