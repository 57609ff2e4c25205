"""Whether a copy may go on as the primary, when the stream holds nothing to compare it with."""

from jpvenue.replication.membership import Member, Membership


def doubt(membership: Membership, present: list[Member], stream: str, last: int) -> str | None:
    """Why another copy may hold orders that this one lacks. `last` is where the stream ends."""
    own = membership.own
    if ahead := next((each for each in present if each.batch > own.batch), None):
        return f"the copy at {ahead.place} has {ahead.batch} batches, and this one {own.batch}"
    if membership.is_promoted or (own.stream, own.sequence) == (stream, last):
        return None
    if not own.stream:  # it is new, has run alone, or is a backup
        return f"its {last} messages were purged before this copy read them" if last else None
    seen = max((each.sequence for each in (own, *present) if each.stream == stream), default=0)
    if last > seen:
        return f"messages {seen + 1} to {last} were purged before this copy read them"
    if absent := [each.place for each in membership.others.values() if each not in present]:
        return f"it is not the one that this copy was on, and {absent[0]} is not there to ask"
    if not any(each.led_last for each in (own, *present)):
        return "it is not the one that this copy was on, and the last primary is not there to ask"
    return None
