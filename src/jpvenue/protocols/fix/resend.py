"""Stored messages, as they are sent a second time."""

from collections.abc import Iterable

from jpvenue.protocols.fix import admin, codec
from jpvenue.protocols.fix.codec import Envelope
from jpvenue.protocols.fix.profiles import Profile
from jpvenue.protocols.fix.translation import translated

# A Reject can be the only answer that an order gets, so it is sent again like a report.
_GAP_FILLED = admin.TYPES - {admin.REJECT}


class Replay:
    """The answer to one ResendRequest, made a run of messages at a time."""

    def __init__(self, envelope: Envelope, profile: Profile, first: int) -> None:
        self.following = first  # the lowest number that is not answered yet
        self._envelope, self._profile = envelope, profile

    def repeat(self, stored: Iterable[tuple[int, bytes]], now: str) -> list[bytes]:
        answer = []
        for number, message in stored:
            begin_string, kind, sent_at, old = codec.unframe(message)
            if kind not in _GAP_FILLED and (
                body := translated(self._profile, begin_string, kind, old)
            ):
                answer += self.fill_gap(number, now)
                body = admin.possible_duplicate(sent_at) + body
                answer.append(self._envelope.frame(kind, number, now, body))
                self.following = number + 1
        return answer

    def fill_gap(self, following: int, now: str) -> list[bytes]:
        first, self.following = self.following, following
        if first == following:
            return []
        body = admin.gap_fill(following, now)
        return [self._envelope.frame(admin.SEQUENCE_RESET, first, now, body)]


def under_a_new_number(stored: bytes, profile: Profile) -> tuple[str, str] | None:
    """The type and body with which a report outlives a reset. Any other message ends there."""
    begin_string, kind, _, old = codec.unframe(stored)
    if kind not in admin.ANSWERS or not (body := translated(profile, begin_string, kind, old)):
        return None
    body = body.removeprefix(admin.POSSIBLE_RESEND)
    if kind in admin.REJECTS and (fields := codec.fields(body)).get("45", "0") != "0":
        # The number that it names now belongs to another message, which must not seem rejected.
        text = f"{fields.get('58', 'Rejected')} (message {fields['45']}, before the reset)"
        body = codec.encode((fields | {"45": "0", "58": text}).items())
    return kind, admin.POSSIBLE_RESEND + body
