import re
import shlex

import pytest
import typer

from jpvenue.cli.app import new_app
from jpvenue.cli.examples import EXAMPLES
from jpvenue.ops.verbs import VERBS
from jpvenue.testing import Venue


def contexts(command, name="jpvenue", parent=None):
    yield (context := typer.Context(command, parent, name, **command.context_settings))
    for name, each in getattr(command, "commands", {}).items():
        yield from contexts(each, name, context)


CONTEXTS = {
    context.command_path.partition(" ")[2]: context
    for context in contexts(typer.main.get_command(new_app()))
}


def test_each_command_has_an_example_and_each_option_a_description():
    assert set(EXAMPLES) == set(CONTEXTS)
    for path, context in CONTEXTS.items():
        assert not [each.name for each in context.command.params if not each.help], path
        text = context.get_help()
        assert not re.search(r"<\w+[\w\[\]|]*>|\{\w+\}|reference price", text), text
        assert f"\n  jpvenue {path}".rstrip() in text.partition("\nExample")[2]


def given(path, example):
    """What the command would get."""
    context = CONTEXTS[path]
    return context.command.make_context(path, shlex.split(example), context.parent).params


@pytest.mark.parametrize(
    "path", [p for p, c in CONTEXTS.items() if not hasattr(c.command, "commands")]
)
def test_the_examples_parse(path):
    for example in EXAMPLES[path]:
        values = {name: value for name, value in given(path, example).items() if value}
        assert bool(values) or not example
        if path.startswith("ctl "):
            VERBS[path.removeprefix("ctl ")].parse(values)


def test_the_examples_of_verbs_work_on_the_example_venue():
    need_a_history = re.compile(
        "certification|confirm|settle|fail|standby|feed|margin$|wait|obligations"
    )
    last = ["bust", "cancel", "resume", "reinstate", "remove-session", "clock", "reset"]
    verbs = [
        name for name in VERBS if f"ctl {name}" in EXAMPLES and not need_a_history.search(name)
    ]
    first = ["fault", "fill"]
    with Venue() as venue:
        venue.fix("BROKER1")
        order_id = venue.fix("PLAIN1").order("7203", "buy", 300, 2500)[37]
        for name in [*first, *(each for each in verbs if each not in first + last), *last]:
            values = {
                k: v for k, v in given(f"ctl {name}", EXAMPLES[f"ctl {name}"][0]).items() if v
            }
            values |= {"order_id": order_id} if name == "fill" else {}
            assert venue.ctl(name, **values) is not None
