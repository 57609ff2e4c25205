"""Carries out one step of a plan with the client under test."""

import time
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from typing import Any

from msgspec import structs

from jpvenue.certify import requests
from jpvenue.certify.results import Outcome
from jpvenue.certify.stage import Stage
from jpvenue.certify.users import Skipped, User, in_words
from jpvenue.certify.witness import Witness
from jpvenue.conformance.findings import Verdict
from jpvenue.errors import TimedOut, UsageError
from jpvenue.protocols.fix.states import State, deadlines
from jpvenue.scenario.play import Play
from jpvenue.scenario.steps import Ask, Step, Wait

_GLANCE = Decimal("0.2")  # seconds that one wait lasts, before the user is checked on
_POLL_SECONDS = 0.05
_NUDGE_SECONDS = 1.2
_VERDICT_SECONDS = 5
_MAY_BE_LATE = ("test_request", "resend")  # an answer clears these, however late
_LONGEST_HEARTBEAT = 10  # that a plan will wait for
# An engine that looks at its timers once a second can miss its turn, and be asked first.
_HEARTBEAT_CHANCES = 3


class Failed(Exception):
    """The client did wrong. The text is the evidence."""

    cure = ""  # where it is not the check's own
    last_straw = ""  # why the plan stops, if three checks running fail so


class NoRequest(Failed):
    cure = "Have the order system send it, or have the driver skip what the system does not offer."
    last_straw = "The order system is sending no requests."


class BadRequest(Failed):
    cure = "Correct the request for the reason that the venue gave."
    last_straw = "The venue could not take a request in three checks running."


class Derailed(Failed):
    cure = "Correct the request for the reason that the venue gave, or else the plan."


class Examiner:
    def __init__(
        self, stage: Stage, play: Play, user: User, witness: Witness, logon_seconds: float
    ) -> None:
        self._stage, self._play, self._user, self._witness = stage, play, user, witness
        self._logon_seconds = logon_seconds
        self._before: dict[str, Verdict] = {}
        self._client_ids: dict[str, str] = {}
        self._awaited_from = 0  # the place in the traffic after which the next request is due

    def begin_check(self) -> None:
        """What the client sent before now is no answer to this check."""
        self._before, self._awaited_from = self._witness.verdicts(), self._witness.mark()
        for kind in () if self._stage.is_drop_copy else ("order", "cancel", "replace"):
            with suppress(TimedOut):
                while True:
                    self._stage.call("wait", session=self._stage.session, kind=kind, timeout=0)
        self._play.replies()

    def await_logon(self) -> bool:
        told = ""
        for _ in self._waiting(self._logon_seconds):
            with suppress(TimedOut):
                self._play.wait(Wait(self._stage.session, "logon", timeout=_GLANCE))
                return True
            if self._witness.verdicts()["reconnect"].status == "failed":
                break
            if not told and (told := self._witness.departure()):
                self._user.say(" ".join(["Log on again.", *told.split("\n")]))
        return False

    def perform(self, step: Step, outcome: Outcome) -> None:
        """Raises Failed, Skipped or Stopped."""
        if step.say is not None:
            self._user.say(step.say)
        elif step.judge is not None:
            self._judge(step.judge)
        elif step.ask is not None and step.ask.do == "state":
            self._question(step.ask, outcome)
        elif step.ask is not None:
            self._request(step.ask, outcome)
            self._check_replies(self._play.compare(step))
        elif self._stage.has_real_clock and (step.clock or step.reset):
            raise Skipped("It needs the clock moved, and this venue's is real.")
        else:
            self._check_replies(self._play.perform(step))
            outcome.steps += filter(None, [step.in_words])

    def _check_replies(self, differences: list[str]) -> None:
        if differences:
            raise Derailed("\n".join(["The venue's replies were not the plan's:", *differences]))

    def _request(self, ask: Ask, outcome: Outcome) -> None:
        if ask.do == "order" and ask.symbol is None:
            ask = structs.replace(ask, symbol=self._stage.instrument["symbol"])
        outcome.steps.append(words := in_words(ask, self._known_as(ask)))
        remark = self._user.tell(requests.instruction_for(ask), words)
        arrived = self._await_request(ask, remark)
        self._awaited_from = self._witness.mark()
        if ask.do == "order":
            self._client_ids[ask.id] = arrived["clordid"]
        if wrong := requests.differences(ask, arrived):
            came = f"The {ask.do} {arrived['clordid']} came, but {', and '.join(wrong)}."
            raise Failed(came) if requests.is_basic(ask) else Skipped(came)

    def _await_request(self, ask: Ask, remark: str) -> Any:
        assert ask.do != "state"
        wait = Wait(self._stage.session, ask.do, ask.id, _GLANCE)
        for seconds in self._waiting(self._user.patience):
            with suppress(TimedOut):
                return self._play.wait(wait)
            if loss := self._witness.mishaps(self._awaited_from).loss_of(ask.do):
                raise BadRequest(f"The {ask.do} for {ask.id} came, but {loss}.")
            if _NUDGE_SECONDS <= seconds < _NUDGE_SECONDS + float(_GLANCE):
                self._nudge()
        missing = f"No {ask.do} came for {ask.id} within {self._user.patience:g} s.{remark}"
        if clue := self._witness.mishaps(self._awaited_from).latest():
            missing += f" Another message came, but {clue}."
        raise NoRequest(missing) if requests.is_basic(ask) else Skipped(missing)

    def _question(self, ask: Ask, outcome: Outcome) -> None:
        right = {"filled": ask.filled, "open": ask.open}
        if ask.open is None or self._stage.about["fills_only"]:
            del right["open"]
        instruction, known_as = requests.instruction_for(ask), self._known_as(ask)
        if self._stage.is_drop_copy and (first := self._play.first_replies.get(ask.id)):
            known_as = f"the order {first['11']} (OrderID {first['order_id']})"
            instruction |= {"id": first["11"], "order_id": first["order_id"]}
        for _ in self._waiting(self._user.state_patience):
            answer = self._user.ask(instruction, in_words(ask, known_as))
            if is_right := all(answer[key] == value for key, value in right.items()):
                break
            time.sleep(_POLL_SECONDS)
        shown, due = (" and ".join(f"{s[key]:,} {key}" for key in right) for s in (answer, right))
        outcome.steps.append(said := f"The order system showed {shown} for {known_as}")
        if not is_right:
            raise Failed(f"{said}, where the venue's reports make it {due}.")
        outcome.steps[-1] = outcome.evidence = f"{said}."

    def _judge(self, check: str) -> None:
        """Wait until the traffic holds a new occasion for the check."""
        patience = self._logon_seconds if check == "reconnect" else _VERDICT_SECONDS
        if check == "heartbeat":
            silence = deadlines(self._heartbeat_seconds(), resend_seconds=0)[State.LOGGED_ON]
            patience = silence * _HEARTBEAT_CHANCES + 1
        nudges = 1
        for seconds in self._waiting(patience):
            if (verdict := self._witness.verdicts()[check]).status != "failed":
                if verdict.occasions > self._before[check].occasions:
                    return
            elif check not in _MAY_BE_LATE:
                break
            if check == "gap_recovery" and seconds >= nudges * _NUDGE_SECONDS:
                nudges += 1
                self._nudge()
            time.sleep(_POLL_SECONDS)
        if verdict.status == "failed":
            raise Failed(verdict.evidence)
        if check in ("reconnect", "gap_recovery"):
            missing = "Logon" if check == "reconnect" else "ResendRequest"
            raise Failed(f"No {missing} came within {patience:g} s.")
        raise Skipped(verdict.evidence)

    def _heartbeat_seconds(self) -> int:
        seconds: int = self._stage.call("session", session=self._stage.session)["heartbeat_seconds"]
        if not 0 < (seconds or 0) <= _LONGEST_HEARTBEAT:
            raise Skipped(
                f"Its HeartBtInt is {seconds}. A plan waits for a heartbeat only if that is "
                f"from 1 to {_LONGEST_HEARTBEAT} s."
            )
        return seconds

    def _nudge(self) -> None:
        """Its answer makes the client go on, or shows a request that its engine has not sent."""
        with suppress(UsageError):  # it is not connected
            self._stage.call("fault", session=self._stage.session, kind="test_request")

    def _known_as(self, ask: Ask) -> str:
        client_id = ask.do != "order" and self._client_ids.get(ask.id)
        return f"{ask.id} (entered as {client_id})" if client_id else ask.id

    def _waiting(self, patience: float) -> Iterator[float]:
        """The seconds that have passed, at least once, and until there are this many."""
        started = time.monotonic()
        yield 0
        while (seconds := time.monotonic() - started) < patience:
            self._user.check_in()
            yield seconds
