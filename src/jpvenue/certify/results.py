"""What a certification has found so far."""

from collections import Counter
from datetime import datetime
from typing import Literal

from msgspec import Struct, field

from jpvenue.scenario.junit import Case

Status = Literal["waiting", "running", "passed", "failed", "not_seen"]
DISCLAIMER = (
    "This is no exchange's certificate. jpvenue is an unofficial simulator, which no exchange has "
    "endorsed or checked, and some of its behaviour is an assumption."
)


class Message(Struct, frozen=True):
    time: str  # by the wall clock, in UTC
    direction: str
    summary: str
    raw: str


class Outcome(Struct):
    id: str
    title: str
    status: Status = "waiting"
    evidence: str = ""
    cure: str = ""
    seconds: float = 0
    steps: list[str] = field(default_factory=list)  # what was done and asked, in words
    messages: list[Message] = field(default_factory=list)


class Certification(Struct):
    session: str
    facts: dict[str, str]
    started: datetime
    outcomes: list[Outcome]
    seconds: float = 0
    stopped: str = ""  # why, if it did not come to its end

    @property
    def failures(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.status == "failed"]

    @property
    def verdict(self) -> Literal["failed", "incomplete", "passed"]:
        return "failed" if self.failures else "incomplete" if self.stopped else "passed"

    @property
    def tally(self) -> str:
        counts = Counter(each.status for each in self.outcomes)
        return (
            f"{counts['passed']} passed, {counts['failed']} failed, {counts['not_seen']} not seen"
        )

    def cases(self) -> list[Case]:
        group = f"certify.{self.session}"
        cases = []
        for each in self.outcomes:
            lines = [each.evidence, each.cure, *(message.raw for message in each.messages)]
            failure = list(filter(None, lines)) if each.status == "failed" else []
            skipped = each.evidence if each.status == "not_seen" else None
            cases.append(Case(group, each.id, each.seconds, failure, skipped))
        if self.stopped:
            cases.append(Case(group, "finished", 0, [self.stopped]))
        return cases
