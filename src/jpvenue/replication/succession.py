"""Whether a copy may go on as the primary, and what the operator can do if not."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from jpvenue.replication.membership import Member, Membership


class Doubt(NamedTuple):
    """Why another copy may hold orders that this one lacks."""

    reason: str
    awaits_a_venue: bool = False  # one that is away could settle it

    def told(self, folder: Path) -> str:
        return (
            f"this copy may lack orders: {self.reason}. Keep every data folder, and start the "
            "other venue. If that cannot be done, run `jpvenue verify` on each folder. If this "
            f"one has the highest last batch, run `jpvenue promote --data {folder}` while its "
            "venue is stopped"
        )


def outrun(membership: Membership, but: Collection[Member] = ()) -> Doubt | None:
    """Even the stream may lack what another copy has, if NATS was restored from a backup."""
    own, others = membership.own, membership.others.values()
    if ahead := next((m for m in others if m.batch > own.batch and m not in but), None):
        has = f"has {ahead.batch} batches, and this one {own.batch}"
        return Doubt(f"the copy at {ahead.place} {has}")
    return None


def unproven(membership: Membership, present: list[Member], stream: str, last: int) -> Doubt | None:
    """For a stream that holds nothing to compare this copy with. `last` is where it ends."""
    own = membership.own
    if membership.is_promoted or (own.stream, own.sequence) == (stream, last):
        return None
    witnesses = (own, *present) if own.stream else ()
    seen = max((each.sequence for each in witnesses if each.stream == stream), default=0)
    if last > seen:
        return Doubt(f"the stream's messages {seen + 1} to {last} were purged before it read them")
    if not own.stream:  # it is new, or has only run alone
        return None
    is_new = "the stream is not the one that it was on"
    if absent := [each.place for each in membership.others.values() if each not in present]:
        return Doubt(f"{is_new}, and {absent[0]} is not there to ask", awaits_a_venue=True)
    if not any(each.led_last for each in (own, *present)):
        return Doubt(f"{is_new}, and the last primary is not there to ask", awaits_a_venue=True)
    return None
