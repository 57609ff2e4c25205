"""Why a request never reached the market, or why the client is gone, as the traffic tells it."""

from collections.abc import Sequence

from jpvenue.conformance.transcript import Transcript
from jpvenue.journal.records import Traffic
from jpvenue.logs.fields import readable
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin
from jpvenue.protocols.fix.codec import value_of

_TYPES = {"order": "D", "cancel": "F", "replace": "G"}


class Mishaps:
    """Of the traffic itself, since a transcript leaves out what is garbled."""

    def __init__(self, traffic: Sequence[Traffic]) -> None:
        self._traffic = traffic

    def loss_of(self, request: str) -> str:
        """What the venue did with an order, cancel or replace that it could not take."""
        kind, has_come = _TYPES[request], False
        for each in self._traffic:
            has_come |= each.kind == "in" and value_of(each.data, 35) in (kind, None)
            is_about_it = value_of(each.data, 372) == kind if each.kind == "out" else has_come
            if is_about_it and (refusal := _refusal(each)):
                return refusal
        return ""

    def latest(self) -> str:
        """The last refusal of a message of any type."""
        return next(filter(None, map(_refusal, reversed(self._traffic))), "")


def _refusal(traffic: Traffic) -> str:
    if traffic.kind == "session" and traffic.data.startswith(notes.IGNORED.encode()):
        return f"the venue {readable(traffic.data)}"
    if traffic.kind == "out" and (kind := value_of(traffic.data, 35)) in admin.REJECTS:
        tag = value_of(traffic.data, 371)
        text = value_of(traffic.data, 58) or "no reason"
        named = f" (tag {tag})" if tag and tag not in text else ""
        return f"the venue answered 35={kind}: {text}{named}"
    return ""


def departure(transcript: Transcript) -> str:
    """Why its last connection ended, in lines. Empty if it is logged on, or never was."""
    line = next(reversed([*transcript.open_lines()]), None)
    if line is None or not line.entries or not line.entries[-1].is_note(notes.DISCONNECTED):
        return ""
    end = line.entries[-1]
    said = [f"The log says: {end.text.removeprefix(notes.DISCONNECTED)}."]
    has_traded = any(each.is_in(*admin.ORDER_REQUESTS) for each in line.entries)
    if line.logon and line.logon.number > line.entries[0].number == 1 and not has_traded:
        said.append(
            f"Its Logon had 34={line.logon.number}, but this venue's numbers began at 1, so its "
            "engine has kept those of an earlier run. Delete its message store before each run."
        )
    elif transcript.refusals and (refusal := transcript.refusals[-1][1]).wall >= end.wall:
        said.append(f"Then: {refusal}.")
    return "\n".join(said)
