"""What a drill did, and what it found wrong."""

from collections import Counter
from dataclasses import dataclass, field, fields
from pathlib import Path


@dataclass
class Outcome:
    faults: list[str] = field(default_factory=list)
    failures: Counter[str] = field(default_factory=Counter)  # that the drill caused, by kind
    rolls: int = 0
    interrupted_rolls: int = 0
    trades: int = 0
    orders: Counter[str] = field(default_factory=Counter)  # accepted, by protocol
    fills: Counter[str] = field(default_factory=Counter)
    kept: list[Path] = field(default_factory=list)  # data folders, if anything is wrong

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))

    def __str__(self) -> str:
        failures = ", ".join(f"{count:,} {kind}" for kind, count in sorted(self.failures.items()))
        protocols = "; ".join(
            f"{name}: {count:,} orders, {self.fills[name]:,} fills"
            for name, count in sorted(self.orders.items())
        )
        return (
            f"{failures}, {self.rolls:,} day rolls ({self.interrupted_rolls:,} interrupted), "
            f"{self.orders.total():,} orders, {self.trades:,} trades ({protocols}): "
            f"{len(self.faults):,} discrepancies"
        )
