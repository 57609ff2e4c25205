"""The form of a scenario file."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

from msgspec import Meta, Struct, field, structs

from jpvenue.core import orders
from jpvenue.core.reference import Name
from jpvenue.inputs import scalars
from jpvenue.inputs.convert import convert, suggestion
from jpvenue.inputs.nodes import line_of, located
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.ops.verbs import VERBS

Alias = Annotated[str, Meta(pattern=r"^[!-~]{1,16}$", title="up to 16 plain characters")]
Report = Literal[
    "accepted",
    "partly_filled",
    "filled",
    "replaced",
    "canceled",
    "expired",
    "reduced",
    "rejected",
    "busted",
    "status",
]
Plain = Annotated[str, scalars.plain]
# It stays text, so that a scenario can send a bad one.
Number = Annotated[str, scalars.number_text]
Tags = dict[int, str]


class NewOrder(Struct, frozen=True):
    session: Name
    id: Alias
    side: orders.Side
    quantity: Number
    symbol: Plain
    price: Number | None = None
    time_in_force: orders.TimeInForce | None = None
    type: orders.OrderType | None = None
    capacity: orders.Capacity | None = None
    post_only: bool = False
    tags: Tags = field(default_factory=dict)


class Replace(Struct, frozen=True):
    id: Alias
    quantity: Number | None = None
    price: Number | None = None
    tags: Tags = field(default_factory=dict)


class Expected(Struct, frozen=True):
    id: Alias
    report: Report | None = None
    session: Name | None = None  # a drop copy; else the order's own
    quantity: Number | None = None
    price: Number | None = None
    filled: Number | None = None
    open: Number | None = None
    reason: str | None = None
    tags: Tags = field(default_factory=dict)


class Step(Struct, frozen=True):
    order: NewOrder | None = None
    replace: Replace | None = None
    cancel: Alias | None = None
    clock: str | None = None
    ctl: str | None = None
    arguments: dict[str, Any] = field(default_factory=dict, name="with")
    shows: dict[str, Any] = field(default_factory=dict)
    expect: tuple[Expected, ...] | None = None

    def __post_init__(self) -> None:
        actions = ("order", "replace", "cancel", "clock", "ctl")
        if sum(getattr(self, name) is not None for name in actions) != 1:
            raise ValueError(f"a step needs exactly one of {', '.join(actions)}")
        if self.ctl is not None and self.ctl not in VERBS:
            raise ValueError(f"there is no verb {self.ctl}; {suggestion(self.ctl, VERBS)}")
        if (self.arguments or self.shows) and self.ctl is None:
            raise ValueError("`with` and `shows` belong to a ctl step")


class _File(Struct, frozen=True):
    steps: tuple[Step, ...]
    name: str | None = None
    config: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Script:
    path: Path
    name: str
    config: dict[str, Any]
    steps: list[tuple[int, Step]]  # each with its line


def load_script(path: Path) -> Script:
    tree = read_yaml(path)
    file = convert(tree, _File, path)
    nodes = next(node for key, node in tree.items() if keyword(key) == "steps")
    if not file.steps:
        raise located(path, line_of(nodes), "there are no steps")
    steps = list(zip(map(line_of, nodes), file.steps, strict=True))
    entered: set[str] = set()
    for line, step in steps:
        entered |= {step.order.id} if step.order else set()
        used = [step.cancel, step.replace and step.replace.id, *(e.id for e in step.expect or ())]
        for alias in used:
            if isinstance(alias, str) and alias not in entered:
                raise located(path, line, f"no order so far has the id {alias}")
    config = {keyword(key): value for key, value in file.config.items()}
    if isinstance(config.get("instruments"), str):
        config["instruments"] = path.parent / config["instruments"]
    return Script(path, file.name or path.stem, config, steps)


def given(expected: Expected) -> dict[str, str]:
    """What an expectation asks for, with tags by their numbers."""
    asked = structs.asdict(expected)
    asked |= {str(tag): value for tag, value in asked.pop("tags").items()}
    return {key: value for key, value in asked.items() if value is not None and key != "session"}
