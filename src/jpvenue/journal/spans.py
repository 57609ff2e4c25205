"""Sets of message numbers, kept as short lists of runs."""

from jpvenue.journal.records import Span


def joined(spans: list[Span], new: Span) -> list[Span]:
    if spans and spans[-1][0] == new[0] and spans[-1][2] + 1 == new[1]:
        return [*spans[:-1], (new[0], spans[-1][1], new[2])]
    return [*spans, new]


def without(spans: list[Span], gone: Span) -> list[Span]:
    kept = []
    for epoch, first, last in spans:
        if epoch != gone[0]:
            kept.append((epoch, first, last))
            continue
        if first < gone[1]:
            kept.append((epoch, first, min(last, gone[1] - 1)))
        if last > gone[2]:
            kept.append((epoch, max(first, gone[2] + 1), last))
    return kept
