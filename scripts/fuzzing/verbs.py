"""The arguments of the operator's verbs. scripts/storm carries the verbs out."""

import json
import random
from datetime import datetime

from jpvenue.errors import UsageError
from jpvenue.ops.verbs import VERBS
from scripts.drill.arguments import Arguments
from scripts.fuzzing.target import PASSWORD, Target, check_hidden


def verb_arguments(data: bytes) -> None:
    """A verb's name, and then a line of `key=value` for each argument, which may be JSON."""
    name, *lines = data.decode(errors="surrogateescape").split("\n")
    if name in VERBS:
        pairs = (line.partition("=") for line in lines)
        try:
            VERBS[name].parse({key: _value(text) for key, _, text in pairs})
        except UsageError as error:
            check_hidden(error, data, rb"\npassword=")


def _value(text: str) -> object:
    try:
        return json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError):
        return text


def _seeds() -> list[bytes]:
    arguments, seeds = Arguments(random.Random(1)), []
    arguments.now = datetime(2026, 12, 21, 10)
    arguments.known["listing"] = [{"symbol": "7203", "market": "pts", "reference_price": 2500}]
    for name, verb in VERBS.items():
        for _ in range(3):
            lines = (f"\n{key}={json.dumps(value)}" for key, value in arguments.of(verb).items())
            seeds.append((name + "".join(lines)).encode())
    return [*seeds, b"add-session\nid=S\nparticipant=P\nallow=10.0.0.0/8\npassword=" + PASSWORD]


ARGUMENTS = Target(verb_arguments, _seeds())
