"""Checks of the client's session layer."""

from collections.abc import Iterator, Sequence

from jpvenue.conformance.entries import FAIR_TIME, Entry
from jpvenue.conformance.findings import Finding, right, wrong
from jpvenue.conformance.gaps import Gap
from jpvenue.conformance.transcript import Transcript
from jpvenue.protocols import notes
from jpvenue.protocols.fix import admin

# The venue asks after 1.2 intervals. From this silence up, the heartbeat is over a second late.
_LONG_SILENCE = 6 * FAIR_TIME
_THE_CLIENT_LEFT = tuple(
    notes.DISCONNECTED + why for why in (notes.CLIENT_CLOSED, notes.CONNECTION_LOST)
)


def logon(transcript: Transcript) -> Iterator[Finding]:
    accepted = [line for line in transcript.lines if line.logon]
    for line in accepted:
        assert line.logon is not None
        yield right("{0} was answered by {1}.", line.logon, line.entries[0])
    if not accepted and not any(each.is_in() for each in transcript.lines[0].entries):
        for attempt, note in transcript.refusals:
            yield wrong("No Logon was accepted: {0}.", note, *filter(None, [attempt]))


def reconnect(transcript: Transcript) -> Iterator[Finding]:
    for attempt, note in transcript.refusals:
        if attempt is not None and "MsgSeqNum too low" in note.text:
            yield wrong("{0} came with too low a number: {1}.", attempt, note)
    has_been_on = any(entry.is_in() for entry in transcript.lines[0].entries)
    for line in transcript.lines:
        if line.logon is not None:
            if has_been_on or min(line.logon.number, line.entries[0].number) > 1:
                yield right("It logged on again with {0}.", line.logon)
            has_been_on = True


def heartbeat(transcript: Transcript) -> Iterator[Finding]:
    for line in transcript.open_lines():
        heard = line.logon
        for entry in line.entries:
            if entry.is_in(admin.HEARTBEAT) and "112" not in entry.fields:
                yield right("It sent {0} unasked.", entry)
            was_asked = entry.is_note(notes.CLIENT_IS_SILENT)
            if was_asked and heard is not None and entry.wall - heard.wall >= _LONG_SILENCE:
                silence = entry.seconds_after(heard)
                yield wrong(f"After {{0}} it sent nothing for {silence}.", heard, entry)
            heard = entry if entry.is_in() else heard


def test_request(transcript: Transcript) -> Iterator[Finding]:
    excused = _overtaken(transcript)
    for question, later in _questions(transcript, admin.TEST_REQUEST):
        name = question.fields.get("112")
        answers = (e for e in later if e.is_in(admin.HEARTBEAT) and e.fields.get("112") == name)
        if (answer := next(answers, None)) is not None:
            yield right("{0} was answered by {1}.", question, answer)
        elif question not in excused and (sign := _sign_of_neglect(question, later)):
            yield _unanswered("{0} had no answer with its 112", question, sign)


def resend(transcript: Transcript) -> Iterator[Finding]:
    reached = _numbers_reached(transcript)
    for question, later in _questions(transcript, admin.RESEND_REQUEST):
        first = question.whole("7")
        replays = [e for e in later if e.is_in() and e.number <= max(first, reached[question])]
        unmarked = (e for e in replays if not e.is_replay and e.kind != admin.SEQUENCE_RESET)
        answers = (e for e in later if e.is_in(admin.SEQUENCE_RESET) or e in replays[:1])
        if (replay := next(unmarked, None)) is not None:
            yield wrong("For {0} it replayed {1} without 43=Y.", question, replay)
        elif (answer := next(answers, None)) is not None:
            yield right("{0} was answered by {1}.", question, answer)
        elif sign := _sign_of_neglect(question, later):
            yield _unanswered("{0} had no answer", question, sign)


def gap_recovery(transcript: Transcript) -> Iterator[Finding]:
    return filter(None, map(_recovery_of, transcript.gaps))


def _recovery_of(gap: Gap) -> Finding | None:
    """A client may ask for a gap in pieces. It then has its second again after each piece."""
    shown, entries, opening = gap.behind[0], gap.line.entries, gap.line.logon
    which = f"{gap.first}" if gap.first == gap.last else f"{gap.first} to {gap.last}"
    skipped = f"{{0}} showed a gap at {which}"
    if opening and shown.kind == admin.LOGON and 0 < opening.whole("789") <= gap.first:
        return right(f"{skipped}, which {{1}} had asked for.", shown, opening)
    unasked, since = gap.first, shown
    for entry in entries[entries.index(shown) :]:
        if entry.is_in(admin.RESEND_REQUEST) and entry.whole("7") <= unasked:
            if not 0 < entry.whole("16") < gap.last:
                return right(f"{skipped}, and it asked with {{1}}.", shown, entry)
            unasked, since = max(unasked, entry.whole("16") + 1), entry
        elif entry is gap.filled_by:
            return None
        elif entry.is_out() and entry.is_replay:
            since = entry
        goes_on = entry.is_in() or any(map(entry.is_note, _THE_CLIENT_LEFT))
        if goes_on and entry.is_well_after(since):
            late = f"It had not asked for {unasked}, {entry.seconds_after(shown)} later"
            return wrong(f"{skipped}. {late}: {{1}}.", shown, entry)
    return None


def _questions(transcript: Transcript, kind: str) -> Iterator[tuple[Entry, Sequence[Entry]]]:
    """Each that the venue asked, with the rest of its connection."""
    for line in transcript.open_lines():
        for at, entry in enumerate(line.entries):
            if entry.is_out(kind):
                yield entry, line.entries[at + 1 :]


def _sign_of_neglect(question: Entry, later: Sequence[Entry]) -> Entry | None:
    """The first proof that the line was still up when an answer was overdue."""
    signs = (
        entry
        for entry in later
        if entry.is_in()
        or entry.is_out(admin.LOGOUT, admin.TEST_REQUEST, admin.RESEND_REQUEST)
        or entry.is_note(notes.STILL_CONNECTED)
        or entry.ends_a_live_line
    )
    return next((sign for sign in signs if sign.is_well_after(question)), None)


def _unanswered(words: str, question: Entry, sign: Entry) -> Finding:
    proof = "the line was still up" if sign.direction == "session" else "there was {1}"
    return wrong(f"{words}, though {sign.seconds_after(question)} later {proof}.", question, sign)


def _overtaken(transcript: Transcript) -> set[Entry]:
    """An engine puts aside what comes behind a gap, and a gap fill then tells it to skip that."""
    return {entry for gap in transcript.gaps for entry in gap.behind}


def _numbers_reached(transcript: Transcript) -> dict[Entry, int]:
    """For each ResendRequest of the venue's, the client's highest number until then."""
    reached = {}
    for line in transcript.open_lines():
        highest = line.logon.number if line.logon else 0
        for entry in line.entries:
            if entry.is_in():
                highest = max(highest, entry.number)
            elif entry.is_out(admin.RESEND_REQUEST):
                reached[entry] = highest
    return reached
