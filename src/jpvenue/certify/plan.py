"""A plan: a scenario in checks, with placeholders for the session and its instrument."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any

from jpvenue.errors import UsageError
from jpvenue.inputs.convert import suggestion
from jpvenue.inputs.nodes import Fields, Items, Text, located, text_at
from jpvenue.scenario.script import load_script
from jpvenue.scenario.steps import Heading, Step

_RELATIVE = re.compile(r"([+-]?[0-9]{1,6}) *(lot|tick)s?")


@dataclass
class Section:
    """One check's steps. Those with no heading only set the stage."""

    heading: Heading | None
    steps: list[tuple[str, Step]] = field(default_factory=list)


@dataclass
class Plan:
    name: str
    sections: list[Section]

    @property
    def steps(self) -> Iterator[Step]:
        return (step for section in self.sections for _, step in section.steps)


def load_plan(path: Path, names: dict[str, str], instrument: dict[str, Any]) -> Plan:
    """`instrument` is as the verb of that name shows it."""
    script = load_script(path, partial(_filled_in, names, instrument))
    if script.config:
        raise UsageError(f"{path}: a plan has no `config`; give certify --config, or --data")
    sections, ids = [Section(None)], set()
    for place, step in script.steps:
        if step.check is None:
            sections[-1].steps.append((place, step))
        elif step.check.id in ids:
            raise UsageError(f"{place}: there is a check {step.check.id} already")
        else:
            ids.add(step.check.id)
            sections.append(Section(step.check))
    if not ids:
        sections[0].heading = Heading("plan", script.name)
    return Plan(script.name, list(_with_resets_apart(sections)))


def _with_resets_apart(sections: list[Section]) -> Iterator[Section]:
    """A reset that stands between two checks must happen even if the first is cut short."""
    for section in sections:
        yield section
        if section.heading and section.steps and section.steps[-1][1].reset is not None:
            yield Section(None, [section.steps.pop()])


def _filled_in(names: dict[str, str], instrument: dict[str, Any], path: Path, node: Any) -> Any:
    fill_in = partial(_filled_in, names, instrument, path)
    if isinstance(node, Fields):
        node.update({key: fill_in(value) for key, value in node.items()})
    elif isinstance(node, Items):
        node[:] = map(fill_in, node)
    elif isinstance(node, Text) and re.fullmatch(r"\$\w+", node):
        if node not in names:
            raise located(path, node.line, f"there is no {node}; {suggestion(node, names)}")
        return text_at(names[node], node.line)
    elif isinstance(node, Text) and (relative := _RELATIVE.fullmatch(node)):
        return text_at(_amount(int(relative[1]), relative[2], instrument), node.line)
    return node


def _amount(count: int, unit: str, instrument: dict[str, Any]) -> str:
    if unit == "lot":
        return str(count * instrument["lot"])
    base, tick = Decimal(instrument["reference_price"]), Decimal(instrument["tick"])
    return f"{(base - base % tick + count * tick).normalize():f}"
