"""When the simulated market acts: every two seconds, or less often in a long jump of the clock."""

from collections import deque
from collections.abc import Callable

from jpvenue.core.listing import Listing
from jpvenue.core.units import NEVER, SECOND, Instant
from jpvenue.runtime.sequencer import Pacer, Sequencer

BEAT = 2 * SECOND
# In one move of the clock: for one instrument, and for all together.
_MOST_BEATS = 200
_MOST_TURNS = 2000


class Beats(Pacer):
    """At each beat, every instrument has a turn."""

    def __init__(self, sequencer: Sequencer, take_turn: Callable[[Listing], None]) -> None:
        self._sequencer, self._take_turn = sequencer, take_turn
        self._listings: dict[Listing, None] = {}
        self._turns: deque[Listing] = deque()
        self._last: Instant = 0  # the last beat of the move that is under way
        self._stride = BEAT
        sequencer.pacer = self

    def include(self, listing: Listing) -> None:
        self._listings[listing] = None
        if self.due == NEVER:
            self.skip_to_now()

    def skip_to_now(self) -> None:
        """Leave out the beats that the clock has passed."""
        if self._listings:
            self.due = on_the_beat(self._sequencer.clock.now()) + BEAT

    def beat(self) -> None:
        if not self._turns:
            self._turns += self._listings
            if self.due > self._last:
                self._plan_the_move()
        self._take_turn(self._turns.popleft())
        if self._turns:
            return
        if self.due < self._last:
            self.due = min(self.due + self._stride, self._last)
        else:
            self.skip_to_now()

    def _plan_the_move(self) -> None:
        self._last = on_the_beat(self._sequencer.clock.now())
        beats = max(1, min(_MOST_BEATS, _MOST_TURNS // len(self._listings)))
        self._stride = on_the_beat((self._last - self.due) // beats) + BEAT


def on_the_beat(time: Instant) -> Instant:
    return time - time % BEAT
