"""Knows a request that was first sent on an earlier trading day, and must not take effect now."""

from collections.abc import Container

from jpvenue.core.problems import Problem
from jpvenue.core.units import SECOND, Instant
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.timestamps import read_timestamp

STALE = Problem(
    "TOO_LATE", "it was first sent on an earlier trading day; whatever was reported then stands"
)


def is_stale(
    request: Fields, day_began: Instant, recent_ids: Container[str], has_ordered_today: bool
) -> bool:
    """For one with 43=Y or 97=Y. `day_began` is by the client's clock.

    OrigSendingTime (122) decides, since a client may use a ClOrdID again on a new day. But under
    97=Y it is the time of the second sending at best, so TransactTime and the ClOrdID must serve.
    """
    keeps_its_number = request.get("97") != "Y"
    was_earlier = _is_before(request.get("122", ""), day_began)
    if was_earlier or (was_earlier is False and keeps_its_number):
        return was_earlier
    if request.get("11") in recent_ids:
        return True
    if keeps_its_number and has_ordered_today:  # so it was first sent after that order
        return False
    return bool(_is_before(request.get("60", ""), day_began))


def _is_before(text: str, moment: Instant) -> bool | None:
    """None if it cannot be read, or is in whole seconds and the moment is within that second."""
    if (time := read_timestamp(text)) is None:
        return None
    return None if "." not in text and time < moment < time + SECOND else time < moment
