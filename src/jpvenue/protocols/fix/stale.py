"""Knows a request that was first sent on an earlier trading day, and must not take effect now."""

from collections.abc import Container

from jpvenue.core.problems import Problem
from jpvenue.core.units import Instant
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.timestamps import read_timestamp

STALE = Problem(
    "TOO_LATE", "it was first sent on an earlier trading day; whatever was reported then stands"
)


def is_stale(request: Fields, day_began: Instant, recent_ids: Container[str]) -> bool:
    """For one with 43=Y or 97=Y. `day_began` is by the client's clock.

    OrigSendingTime decides, since a client may use a ClOrdID again on a new day. But under 97=Y
    it is the time of the second sending at best, so the ClOrdID and TransactTime must serve.
    """
    first_sent = read_timestamp(request.get("122", ""))
    if first_sent is not None and first_sent < day_began:
        return True
    if first_sent is not None and request.get("97") != "Y":
        return False
    created = read_timestamp(request.get("60", ""))
    return request.get("11") in recent_ids or (created is not None and created < day_began)
