"""What stands in for a day's batches: a `Summary` once it has closed, a `Digest` once archived."""

from collections.abc import Iterable, Iterator
from heapq import merge
from operator import itemgetter
from typing import Any, cast

from msgspec import Struct, field

from jpvenue.core import events
from jpvenue.core.policy import MarginBalance
from jpvenue.core.units import Instant
from jpvenue.journal.skimming import Skimmed
from jpvenue.posttrade.allocation import Netted
from jpvenue.posttrade.day import OUTLINE_KINDS, Day
from jpvenue.posttrade.totals import Netting, Turnover, turnover
from jpvenue.posttrade.trades import Trade, trades_among


class Digest(Struct):
    """All that later days' reports need of an archived day. Its field names are stored.

    Nothing can change such a day any more, so these are the reports' finished rows.
    """

    fees: list[tuple[Any, ...]]
    volumes: dict[str, dict[str, int]] | None
    balances: list[MarginBalance]
    quotes: list[tuple[Any, ...]] = field(default_factory=list)


class Summary(Struct):
    """It comes from the day's own batches, which never change. Its reader applies what came later.

    So its totals still hold the trades that were busted after their market's close.
    Raise `summary_files.VERSION` with any change to what it holds.
    """

    outline: list[tuple[int, events.Event]]  # each after the match id of the trade before it
    turnover: list[Turnover]
    netted: dict[Instant, list[Netted]]

    def late_busted(self, day: Day) -> Iterator[Trade]:
        """Each is put back in its place in the outline, which gives it the terms of its time."""
        placed = merge(sorted(day.late_busts.items()), self.outline, key=itemgetter(0))
        return trades_among(event for _, event in placed)


def summary_of(day: Day, happened: Iterable[Skimmed]) -> Summary:
    """From all the trades and `OUTLINE_KINDS` in the day's own batches."""
    outline: list[tuple[int, events.Event]] = []

    def outlined() -> Iterator[Skimmed]:
        match_id = 0
        for event in happened:
            if type(event) is events.Traded:
                match_id = event.match_id
            elif type(event) in OUTLINE_KINDS:
                outline.append((match_id, cast(events.Event, event)))
            yield event

    netting = Netting(day)
    totals = turnover(netting.passing(trades_among(outlined(), but=day.early_busts)))
    return Summary(outline, totals, netting.netted())
