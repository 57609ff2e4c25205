"""Verbs for the other venues on a replicated stream."""

from typing import TYPE_CHECKING, Annotated, Any

from jpvenue.core import reference
from jpvenue.core.units import time_text
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb

if TYPE_CHECKING:
    from jpvenue.replication.membership import Membership


@verb("Failover", changes=False)
async def standbys(desk: Desk) -> Any:
    """List the standbys that the stream is kept for, and how many batches each is behind."""
    membership = _membership(desk)
    return [
        {
            "id": each.id,
            "place": each.place,
            "batch": each.batch,
            "behind": max(0, membership.own.batch - each.batch),
            "last_heard": time_text(each.time),
        }
        for each in membership.others.values()
    ]


@verb("Failover")
async def forget_standby(
    desk: Desk, standby: Annotated[reference.Name, doc("Its id, from `standbys`.")]
) -> Any:
    """Stop keeping the stream for a standby that is gone for good."""
    membership = _membership(desk)
    await desk.read(lambda: None)  # so that the log has it first
    check_known("standby", standby, membership.others)
    membership.forget(membership.others[standby])
    return {"id": standby, "state": "forgotten"}


def _membership(desk: Desk) -> "Membership":
    if desk.membership is None:
        raise UsageError("this venue is not replicated; its config has no `replication`")
    return desk.membership
