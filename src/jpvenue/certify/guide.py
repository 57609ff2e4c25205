"""Takes a client through a plan, check by check, and gathers the verdicts."""

import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from datetime import datetime

from jpvenue.certify.examiner import Derailed, Examiner, Failed
from jpvenue.certify.plan import Section
from jpvenue.certify.results import Certification, Outcome
from jpvenue.certify.stage import Stage
from jpvenue.certify.users import STOPPED, NeverBegan, Skipped, Stopped, Unanswered, User
from jpvenue.certify.witness import Witness, as_messages
from jpvenue.conformance.checks import CHECKS
from jpvenue.conformance.findings import Verdict
from jpvenue.core.units import JAPAN
from jpvenue.errors import UsageError, VenueError
from jpvenue.ops import endpoints
from jpvenue.resources import installed_version
from jpvenue.scenario.play import Play

# Told as each check begins and ends.
Progress = Callable[[Certification, Outcome], None]
_SETTLING_SECONDS = 0.1  # for the last report to be read, where no answer shows that it was
_MOST_NO_SHOWS = 3  # checks running, in which no request reached the market
_GONE = "The client is no longer logged on."


class Guide:
    def __init__(self, stage: Stage, progress: Progress, logon_seconds: float) -> None:
        self._stage, self._progress, self._logon_seconds = stage, progress, logon_seconds
        headings = [section.heading for section in stage.plan.sections if section.heading]
        titles = {"logon": ""} | {each.id: each.title for each in headings}
        for check in CHECKS:
            if not (check.is_of_requests and stage.is_drop_copy):
                titles[check.id] = titles.get(check.id) or check.title
        self._outcomes = {name: Outcome(name, title) for name, title in titles.items()}
        self.result = Certification(
            stage.session, {}, datetime.now(JAPAN), [*self._outcomes.values()]
        )
        self._no_shows = 0
        self._cut_short: set[str] = set()

    def run(self, new_user: Callable[[], User]) -> Certification:
        started, stage = time.monotonic(), self._stage
        with ExitStack() as opened:
            self._witness = opened.enter_context(closing(Witness(stage.data, stage.session)))
            self._user = opened.enter_context(closing(new_user()))
            opened.callback(stage.close)
            self._play = opened.enter_context(closing(Play(stage.data, stage.passwords)))
            self._examiner = Examiner(
                stage, self._play, self._user, self._witness, self._logon_seconds
            )
            try:
                self._lead()
            except NeverBegan as mistake:
                raise UsageError(str(mistake)) from None
            except (Stopped, VenueError) as reason:
                self.result.stopped = str(reason)
            except KeyboardInterrupt:
                self.result.stopped = STOPPED
            self._conclude()
            self.result.seconds = time.monotonic() - started
        return self.result

    def _lead(self) -> None:
        stage, logon = self._stage, self._outcomes["logon"]
        where = endpoints.find(stage.data)
        address = f"{where.host}:{where.port('fix')}"
        self._begin(logon)
        self._user.say(
            f"Log on at {address}, with SenderCompID {stage.session} "
            f"and TargetCompID {where.comp_id}."
        )
        is_logged_on = self._examiner.await_logon()
        if not is_logged_on and not self._witness.departure():
            logon.status, logon.evidence = "failed", f"No Logon came in {self._logon_seconds:g} s."
            logon.cure = f"Have it connect to {address}."
            self._end(logon)
            raise Stopped("The client did not log on.")
        logon.status, logon.evidence = "passed", "It was logged on when the plan began."
        self._end(logon)
        if not is_logged_on:
            raise Stopped(self._with_departure(_GONE))
        stage.set_up()
        for step in stage.plan.steps:
            self._play.log_on_for(step)
        for section in stage.plan.sections:
            if section.heading is None:
                self._set_the_stage(section)
            else:
                self._check(section, self._outcomes[section.heading.id], section.heading.cure)

    def _set_the_stage(self, section: Section) -> None:
        for place, step in section.steps:
            try:
                with suppress(Skipped):
                    self._examiner.perform(step, Outcome("", ""))
            except (Failed, VenueError, OSError) as error:
                raise Stopped(self._with_departure(f"{place}: {error}")) from None

    def _check(self, section: Section, outcome: Outcome, cure: str) -> None:
        if not self._examiner.await_logon():
            raise Stopped(self._with_departure(_GONE))
        self._examiner.begin_check()
        self._begin(outcome)
        last_straw = ""
        try:
            self._carry_out(section, outcome)
        except Skipped as reason:
            outcome.status, outcome.evidence = "not_seen", str(reason)
            self._cut_short.add(outcome.id)
        except Failed as evidence:
            outcome.status, outcome.evidence = "failed", self._with_departure(str(evidence))
            outcome.cure, last_straw = evidence.cure or cure, evidence.last_straw
            self._no_shows += bool(last_straw)
        self._end(outcome)
        with suppress(UsageError):
            self._stage.tidy()
        if self._no_shows == _MOST_NO_SHOWS:
            raise Stopped(last_straw)

    def _with_departure(self, words: str) -> str:
        return "\n".join(filter(None, [words, self._witness.departure()]))

    def _carry_out(self, section: Section, outcome: Outcome) -> None:
        """A driver that cannot tell the state still sends requests, which the traffic can fault."""
        unanswered = ""
        for place, step in section.steps:
            try:
                self._examiner.perform(step, outcome)
            except Unanswered as reason:
                unanswered = str(reason)
                time.sleep(_SETTLING_SECONDS)
            except (VenueError, OSError) as error:
                self._stage.call("status")  # if the venue has gone, it is no fault of the client
                raise Derailed(f"The plan could not go on, at {place}: {error}") from None
        outcome.status, self._no_shows = "not_seen" if unanswered else "passed", 0
        outcome.evidence = unanswered or outcome.evidence or "Every step went as planned."

    def _begin(self, outcome: Outcome) -> None:
        self._witness.new_messages()
        outcome.status, self._began = "running", time.monotonic()
        self._progress(self.result, outcome)

    def _end(self, outcome: Outcome) -> None:
        outcome.seconds = time.monotonic() - self._began
        outcome.messages = self._witness.new_messages()
        if (verdict := self._witness.verdicts().get(outcome.id)) is not None:
            self._take_in(outcome, verdict)
        self._progress(self.result, outcome)

    def _conclude(self) -> None:
        """The traffic has the last word: a later check may have shown an earlier one's fault."""
        stage, verdicts = self._stage, self._witness.verdicts()
        for outcome in self._outcomes.values():
            before = outcome.status
            if before in ("waiting", "running"):
                outcome.status, outcome.evidence = "not_seen", "The plan stopped before this."
            if (verdict := verdicts.get(outcome.id)) is not None:
                self._take_in(outcome, verdict)
                if before == "waiting" and not self.result.stopped:
                    outcome.evidence = verdict.evidence
            if outcome.status != before:
                self._progress(self.result, outcome)
        self.result.facts = {
            "Session": stage.session,
            "Participant": stage.about["participant"],
            "Protocol": f"FIX {stage.about['fix_version']}, {stage.about['dialect']}",
            "Plan": stage.plan.name,
            "Instrument": f"{stage.instrument['symbol']} on {stage.instrument['market']}",
            "Worked by": self._user.description,
            "Venue": f"jpvenue {installed_version()}",
        }

    def _take_in(self, outcome: Outcome, verdict: Verdict) -> None:
        """Where the plan and the traffic both speak of a check, a failure in either stands."""
        if outcome.status == "failed":
            outcome.cure = outcome.cure or next(c.cure for c in CHECKS if c.id == verdict.id)
        may_pass = outcome.status != "failed" and outcome.id not in self._cut_short
        if verdict.status == "failed" or (verdict.status == "passed" and may_pass):
            outcome.status, outcome.evidence = verdict.status, verdict.evidence
            outcome.cure = verdict.cure
            proof = as_messages(verdict.entries)
            if not set(proof) <= set(outcome.messages):
                outcome.messages = proof
