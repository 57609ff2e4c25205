"""The part of a listing that halts and resumes, alone or with its primary market."""

from abc import ABC, abstractmethod
from typing import ClassVar

from jpvenue.core import commands
from jpvenue.core.commands import HaltKind
from jpvenue.core.events import CancelReason, HaltChanged
from jpvenue.core.faults import reason_for
from jpvenue.core.ledger import Ledger, Work
from jpvenue.core.listing_state import ListingState
from jpvenue.core.problems import Refusal, Rejection
from jpvenue.core.units import NEVER, Instant, time_text


class Haltable(ABC):
    market: ClassVar[str]
    halt_kinds: ClassVar[tuple[HaltKind, ...]] = ("timed", "all_day")
    # Where the same symbol is on this other market too, that listing is the primary one.
    primary_market: ClassVar[str | None] = None

    def __init__(self, ledger: Ledger, state: ListingState) -> None:
        self.ledger = ledger
        self.state = state
        self.symbol = state.spec.symbol
        self.primary: Haltable | None = None
        self.followers: list[Haltable] = []

    @abstractmethod
    def cancel_all(self, reason: CancelReason) -> Work: ...

    def halt_cancels_orders(self) -> bool:
        return False

    @property
    def is_halted(self) -> bool:
        return bool(self.state.halt or self.state.fault)

    def fail(self, bug: Exception) -> None:
        """Its rules may no longer run. The first reason stands."""
        self.state.fault = self.state.fault or reason_for(bug)

    def check_not_halted(self) -> None:
        if self.state.fault:
            raise Rejection("HALTED", f"{self.symbol} is halted by a fault in the venue")
        if self.state.halt:
            until = self.state.halt_until
            ending = f" until {time_text(until)}" if until else ""
            raise Rejection("HALTED", f"{self.symbol} is halted{ending}")

    def obey(self, command: commands.Halt | commands.Resume) -> Work:
        by_name, halt = command.symbol is not None, self.state.halt
        if isinstance(command, commands.Halt):
            if command.kind not in self.halt_kinds:
                raise Refusal(f"the {self.market} market has no {command.kind} halt")
            if by_name or not self._halt_outlasts(command):
                yield from self.halt(command.kind, command.until)
        elif by_name and halt is None:
            raise Refusal(f"{self.symbol} is not halted")
        elif by_name and halt == "primary":
            raise Refusal(f"{self.symbol} is halted on {self.primary_market}; resume it there")
        elif by_name or halt != "disclosure":
            self.resume()

    def halt(self, kind: HaltKind, until: Instant | None) -> Work:
        was_halted = self.state.halt
        self.state.halt, self.state.halt_until = kind, until
        self.arm()
        if not was_halted:
            self.announce_halt()
        if self.halt_cancels_orders():
            yield from self.cancel_all("halt")
        yield from self.halt_followers()

    def halt_followers(self) -> Work:
        for follower in self.followers:
            yield from follower.follow_primary()

    def _halt_outlasts(self, command: commands.Halt) -> bool:
        """A halt of the whole market must not cut short an instrument's own."""
        state = self.state
        if state.halt in (None, "primary") or command.kind == "all_day":
            return False
        return state.halt != "timed" or (state.halt_until or NEVER) >= (command.until or NEVER)

    def follow_calendar(self) -> Work:
        """The calendar has changed."""
        yield from ()

    def follow_primary(self) -> Work:
        if self._primary_halt() and not self.state.halt:
            yield from self.halt("primary", None)

    def resume(self) -> None:
        state = self.state
        if state.halt:
            state.halt, state.halt_until = self._primary_halt(), None
            if not state.halt:
                self.announce_halt()
        self.resume_followers()

    def resume_followers(self) -> None:
        for follower in self.followers:
            if follower.state.halt == "primary":
                follower.resume()

    def _primary_halt(self) -> HaltKind | None:
        return "primary" if self.primary and self.primary.is_halted else None

    def lift_yesterdays_halt(self) -> None:
        state = self.state
        if state.halt in (None, "all_day", "primary"):
            state.halt, state.halt_until = self._primary_halt(), None

    @property
    def alarm(self) -> Instant:
        """When `wake` is next needed. Call `arm` after changing what this depends on."""
        return self.state.halt_until or NEVER

    def arm(self) -> None:
        if not self.state.fault and self.alarm != NEVER:
            self.ledger.arm(self.alarm, self.market, self.symbol)

    def wake(self) -> None:
        self.resume()

    def announce_halt(self) -> None:
        self.ledger.events.append(self.halt_state())

    def halt_state(self) -> HaltChanged:
        return HaltChanged(self.ledger.now, self.market, self.symbol, self.is_halted)
