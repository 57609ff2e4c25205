"""A client's messages, put in order and each taken once.

The acceptor judges each message whose turn has come or gone, and answers those of the session
layer. One that is early waits in the gap.
"""

from collections import deque
from typing import Generic

from jpvenue.protocols.fix import admin, codec, cures, routing
from jpvenue.protocols.fix.codec import Fields
from jpvenue.protocols.fix.gap import ACTED_ON, Gap
from jpvenue.protocols.fix.masking import quotable
from jpvenue.protocols.fix.ports import Acceptor, Application, MessageStore, PeerT, Verdict
from jpvenue.protocols.fix.sanitize import Garbled, Message, whole_number

_OF_THE_SESSION = admin.TYPES | admin.REJECTS
_ENVELOPE = routing.TAGS | {"8", "9", "10", "34", "35", "49", "52", "56", "1128", "1137"}


class LoggedOut(Exception):
    """The acceptor has sent a Logout. The text is the reason, for the log."""


class Inbound(Generic[PeerT]):
    """It lasts from one Logon to the next, or to the end of the connection."""

    def __init__(
        self,
        peer: PeerT,
        acceptor: Acceptor,
        store: MessageStore[PeerT],
        application: Application[PeerT],
        gap_bytes: int,
    ) -> None:
        self.peer = peer
        self.gap = Gap(gap_bytes)
        self._acceptor, self._store, self._application = acceptor, store, application
        self._numbers = store.position

    def count(self, number: int) -> None:
        """For a message that has been acted on, whether or not its turn has come."""
        if number > self._numbers.next_in:
            self._hold(number, ACTED_ON)
        self._expect(self._numbers.next_in + (number == self._numbers.next_in))

    def take(self, message: Message, number: int) -> None:
        """Any message but a Logon. Raises Garbled or LoggedOut."""
        if number <= self._numbers.next_in or message.kind == admin.LOGOUT or _is_reset(message):
            self._conclude(message, number, self._acceptor.judge(message))
        elif message.kind == admin.RESEND_REQUEST:  # or each side could wait for the other
            self._conclude(message, number, self._acceptor.judge(message))
            self.count(number)
        else:
            self._hold(number, message.data)

    def take_requests(self, run: deque[Message | Garbled]) -> bool:
        """Like `take`, for the requests in sequence at the front. False if there is none.

        All are judged before any is carried out, since each stage runs much faster on a run of
        messages than in turn with the others.
        """
        taken: list[Message] = []
        number, judge, refusal = self._numbers.next_in, self._acceptor.judge, None
        while refusal is None and run and isinstance(message := run[0], Message):
            if message.number != number or message.kind in _OF_THE_SESSION:
                break
            run.popleft()
            if (verdict := judge(message)).taken:
                taken.append(message)
                number += 1
                if message.kind in admin.LONG_REQUESTS:
                    break
            else:
                refusal = (message, number, verdict)
        if taken:
            self._numbers.next_in = number
            self._application.on_requests(taken)
        if refusal is not None:
            self._conclude(*refusal)
        return bool(taken or refusal)

    def _hold(self, number: int, data: bytes) -> None:
        gap = self.gap
        if not gap.hold(number, data) and gap.turned_away == 1:
            self._store.note(f"gap: {gap.room} bytes wait behind it; more will be asked for again")

    def _conclude(self, message: Message, number: int, verdict: Verdict) -> None:
        if verdict.garbled is not None:
            raise verdict.garbled
        # Left alone, the acceptor counts a Logout whatever its number, and some that it ignores.
        expected, rejection = self._numbers.next_in, _rejection(verdict)
        if message.kind == admin.SEQUENCE_RESET:
            self._expect(self._acceptor.expected if verdict.taken else expected)
        else:
            self._expect(expected + (number == expected and bool(verdict.taken or rejection)))
        if verdict.taken and not rejection:
            self._act_on(message, number)
        for reply in verdict.replies:
            if reply["35"] == admin.LOGOUT:
                complaint = (rejection or reply).get("58", "")
                self._store.post(
                    admin.LOGOUT, routing.header_of_reply(message.fields) + admin.logout(complaint)
                )
                raise LoggedOut(cures.of_logout(message, complaint))
            self._pass_on(message, reply)

    def _act_on(self, message: Message, number: int) -> None:
        fields, note, expected = message.fields, self._store.note, self._numbers.next_in
        if message.kind not in _OF_THE_SESSION:
            self._application.on_requests([message])
        elif message.kind in admin.REJECTS:
            which, why = (quotable(fields.get(tag, "")) for tag in ("45", "58"))
            note(f"the client rejected message {which or '?'}: {why or 'it gave no reason'}")
        elif message.kind == admin.RESEND_REQUEST:
            first, last = (whole_number(fields[tag]) or 0 for tag in ("7", "16"))
            note(f"resend: the client asked for {first} to {last or 'the end'}")
            self._store.resend(self.peer, first, last)
            self._application.on_resend()
        elif message.kind == admin.TEST_REQUEST:
            self._application.on_test_request()
        elif message.kind == admin.SEQUENCE_RESET:
            note(f"the client moved its sequence number to {expected}")
        elif message.kind == admin.LOGOUT and expected == 1 and cures.says_too_low(message):
            # It has another venue's numbers. Each retry would raise ours, until it got in.
            self._numbers.must_reset_from = number
        elif message.kind == admin.LOGOUT and number >= expected:
            note(f"gap: message {expected} is missing, and will be asked for at the next logon")

    def _pass_on(self, message: Message, reply: Fields) -> None:
        """Send a reply of the acceptor's, under the venue's own number."""
        if message.kind in admin.REJECTS:  # two engines could reject each other's for ever
            self._store.note(f"ignored a faulty reject: {reply.get('58')}")
        elif reply["35"] != admin.SEQUENCE_RESET:  # its store is empty, so it would skip them all
            body = {tag: value for tag, value in reply.items() if tag not in _ENVELOPE}
            if "372" in body:
                body["372"] = quotable(message.kind)
            header = routing.header_of_reply(message.fields)
            self._store.post(reply["35"], header + codec.encode(body.items()))

    def _expect(self, number: int) -> None:
        self._numbers.next_in = number
        self._acceptor.expect(number)


def _is_reset(message: Message) -> bool:
    """Unlike a gap fill, it takes effect whatever its own number is."""
    return message.kind == admin.SEQUENCE_RESET and message.fields.get("123") != "Y"


def _rejection(verdict: Verdict) -> Fields | None:
    return next((reply for reply in verdict.replies if reply["35"] in admin.REJECTS), None)
