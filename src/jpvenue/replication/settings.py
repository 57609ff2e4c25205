"""What a stream must be like, if it is never to drop what a standby needs."""

from collections.abc import Iterator

from nats.js import api


def wanted(name: str, subject: str, replicas: int) -> api.StreamConfig:
    return api.StreamConfig(
        name=name,
        subjects=[subject],
        storage=api.StorageType.FILE,
        num_replicas=replicas,
        discard=api.DiscardPolicy.NEW,
        allow_direct=True,
        deny_delete=True,
    )


def objections(found: api.StreamConfig, subject: str) -> Iterator[str]:
    """Each names a setting as NATS does, and what it must be."""
    if found.storage != api.StorageType.FILE:
        yield "storage must be file, since memory is lost at a restart"
    if found.retention != api.RetentionPolicy.LIMITS:
        yield "retention must be limits"
    if found.max_age:
        yield "max_age must be 0, since the venue trims it by replication.keep_hours"
    if found.max_msgs_per_subject > 0:
        yield "max_msgs_per_subject must be -1"
    is_limited = max(found.max_msgs or 0, found.max_bytes or 0) > 0
    if is_limited and found.discard != api.DiscardPolicy.NEW:
        yield "discard must be new where max_msgs or max_bytes is set"
    if not {subject, "jpvenue.*", "jpvenue.>"} & {*(found.subjects or ())}:
        yield f"subjects must have {subject}"
    if any(each.startswith(("jpvenue-peers.", "*.", ">")) for each in found.subjects or ()):
        yield "subjects must leave out jpvenue-peers, which is not for storing"
    if found.persist_mode == api.PersistMode.ASYNC:
        yield "persist_mode must be default"
    for name in ("sealed", "no_ack", "mirror", "sources", "subject_transform"):
        if getattr(found, name):
            yield f"{name} must not be set"
