"""What a check makes of the traffic."""

from collections.abc import Callable, Iterator, Sequence
from typing import Literal, NamedTuple

from jpvenue.conformance.entries import Entry
from jpvenue.conformance.transcript import Transcript

Status = Literal["passed", "failed", "not_seen"]


class Finding(NamedTuple):
    """One occasion on which the client did right, or wrong. The words are made only if needed."""

    is_right: bool
    words: str  # `{0}` and so on stand for the entries
    entries: Sequence[Entry]


def right(words: str, *entries: Entry) -> Finding:
    return Finding(True, words, entries)


def wrong(words: str, *entries: Entry) -> Finding:
    return Finding(False, words, entries)


class Verdict(NamedTuple):
    id: str
    title: str
    status: Status
    evidence: str
    cure: str = ""  # if it failed
    entries: Sequence[Entry] = ()
    occasions: int = 0


class Check(NamedTuple):
    find: Callable[[Transcript], Iterator[Finding]]
    title: str
    unseen: str
    cure: str
    is_of_requests: bool = False  # which a drop copy never sends

    @property
    def id(self) -> str:
        return self.find.__name__

    def judge(self, transcript: Transcript) -> Verdict:
        """One wrong occasion fails it. The first that is right or wrong is the evidence."""
        found = list(self.find(transcript))
        faults = [finding for finding in found if not finding.is_right]
        if not found:
            return Verdict(self.id, self.title, "not_seen", self.unseen)
        first, *others = faults or found
        evidence = first.words.format(*first.entries)
        evidence += f" {len(others):,} more like it." if others else ""
        status: Status = "failed" if faults else "passed"
        cure, entries = self.cure if faults else "", sorted(first.entries, key=lambda e: e.wall)
        return Verdict(self.id, self.title, status, evidence, cure, entries, len(found))
