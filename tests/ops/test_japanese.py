"""The console's Japanese keeps up with its English, and with the API."""

import json
import re
from typing import get_args

from jpvenue.core.problems import Code
from jpvenue.core.schedule import Phase
from jpvenue.ops.verbs import VERBS
from tests.support.wire import ROOT

SOURCE = ROOT / "src" / "jpvenue"
CONSOLE = SOURCE / "ops" / "console"
STRING = r'"(?:[^"\\]|\\.)*"'
ACTIONS = [verb for verb in VERBS.values() if verb.changes]


def translated(name):
    text = (CONSOLE / f"ja-{name}.js").read_text()
    return {json.loads(k): json.loads(v) for k, v in re.findall(rf"({STRING}): ({STRING}),", text)}


def test_each_phrase_has_its_japanese_with_the_same_blanks():
    code = "".join(path.read_text() for path in CONSOLE.glob("*.js"))
    phrases = translated("phrases")
    assert set(phrases) == set(map(json.loads, re.findall(rf"\bt\(({STRING})", code)))
    for english, japanese in phrases.items():
        assert set(re.findall(r"{\d}", english)) == set(re.findall(r"{\d}", japanese))


def test_each_action_has_its_japanese():
    described = {verb.description.partition("\n")[0] for verb in ACTIONS}
    described |= {each.description for verb in ACTIONS for each in verb.parameters}
    topics = {verb.topic for verb in ACTIONS} - set(translated("phrases"))
    assert set(translated("actions")) == described | topics
    words = translated("words")
    assert {*get_args(Phase), *(f"verb:{verb.name}" for verb in ACTIONS)} <= set(words)
    for verb in ACTIONS:
        for name in (each.name for each in verb.parameters):
            assert name in words or f"{verb.name}:{name}" in words


def test_each_reason_is_one_that_the_venue_gives():
    reasons = set(translated("reasons"))
    codes = {f"{code}:" for code in get_args(Code)}
    assert codes <= reasons
    source = "".join(path.read_text() for path in SOURCE.rglob("*.py"))
    assert [each for each in reasons - codes if each not in source] == []
