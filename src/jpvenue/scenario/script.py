"""Reads a scenario file, and writes one."""

import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from msgspec import Struct, field, to_builtins

from jpvenue.config.list_file import anchored
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import convert
from jpvenue.inputs.nodes import line_of, located, safe, text_at
from jpvenue.inputs.scalars import keyword
from jpvenue.inputs.yaml_tree import read_yaml
from jpvenue.resources import PLANS
from jpvenue.scenario.steps import PLAN_ACTIONS, Step

_DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
# Given a plan's file and tree, it puts values in place of the placeholders.
FillIn = Callable[[Path, Any], Any]


class _File(Struct, frozen=True):
    steps: tuple[Step, ...]
    name: str | None = None
    config: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Script:
    path: Path
    name: str
    config: dict[str, Any]
    steps: list[tuple[str, Step]]  # each with its file and line


def load_script(path: Path, fill_in: FillIn | None = None) -> Script:
    """With `fill_in`, it may be a plan."""
    file, steps = _read(path, fill_in, ())
    _check_ids(steps)
    config = {keyword(key): value for key, value in file.config.items()}
    if "instruments" in config:
        config["instruments"] = anchored(config["instruments"], path.parent)
    return Script(path, file.name or path.stem, config, steps)


def _read(
    path: Path, fill_in: FillIn | None, within: tuple[Path, ...]
) -> tuple[_File, list[tuple[str, Step]]]:
    tree = read_yaml(path)
    keys = tree.items() if isinstance(tree, dict) else ()
    nodes = next((node for key, node in keys if keyword(key) == "steps"), None)
    if fill_in is None:
        _check_it_is_no_plan(path, nodes)
    file = convert(fill_in(path, tree) if fill_in else tree, _File, path)
    if not file.steps:
        raise located(path, line_of(nodes), "there are no steps")

    def expanded() -> Iterator[tuple[str, Step]]:
        for line, step in zip(map(line_of, nodes or ()), file.steps, strict=True):
            if step.include is None:
                yield f"{path}, line {line}", step
                continue
            name = convert(text_at(step.include, line), Path, path, "include")
            beside, packaged = path.parent / name, PLANS / name
            part = packaged if os.path.isfile(packaged) and not os.path.exists(beside) else beside
            if part.resolve() in (*within, path.resolve()):
                raise located(path, line, f"{step.include} includes itself")
            yield from _read(part, fill_in, (*within, path.resolve()))[1]

    return file, list(expanded())


def _check_it_is_no_plan(path: Path, nodes: object) -> None:
    for node in nodes if isinstance(nodes, list) else ():
        if isinstance(node, dict) and any(keyword(key) in PLAN_ACTIONS for key in node):
            raise located(path, line_of(node), "this is a plan: run `jpvenue certify --plan FILE`")


def _check_ids(steps: list[tuple[str, Step]]) -> None:
    is_outside: dict[str, bool] = {}
    for place, step in steps:
        if step.new_id is not None:
            is_outside[step.new_id] = step.entering is None
        for alias in step.ids:
            if alias not in is_outside:
                raise UsageError(f"{place}: no order so far has the id {alias}")
        changed = step.cancel or (step.replace and step.replace.id)
        if changed and is_outside[changed]:
            raise UsageError(f"{place}: {changed} is another client's order; only it can change it")


def as_yaml(script: Script) -> str:
    """Each step on a line of its own, with the place that it came from."""
    steps = (f"  - {_flow(to_builtins(step))}  # {safe(place)}\n" for place, step in script.steps)
    config = (
        f"  {key}:\n" + "".join(f"    - {_flow(each)}\n" for each in value)
        if isinstance(value, list) and value
        else f"  {key}: {_flow(value)}\n"
        for key, value in script.config.items()
    )
    return f"name: {_flow(script.name)}\nconfig:\n{''.join(config)}steps:\n{''.join(steps)}"


def _flow(value: object) -> str:
    plain = json.loads(json.dumps(value, default=str))
    text = yaml.dump(
        [plain], Dumper=_DUMPER, default_flow_style=True, width=1 << 30, sort_keys=False
    )
    return text.strip()[1:-1]
