"""Logs of this venue and of others, sent again."""

import json
import random

import pytest
import typer

from jpvenue.cli.replay import replay as replay_command
from jpvenue.errors import UsageError
from jpvenue.protocols.fix import codec
from jpvenue.replay.tape import read_tape
from jpvenue.resources import EXAMPLE_CONFIG
from jpvenue.scenario.runner import run
from jpvenue.scenario.script import load_script
from jpvenue.testing import Venue
from tests.support.wire import ROOT, jpvenue

# From another venue, at an hour when Tokyo is closed: FIX 4.4, pipelined, and with no match ids.
FOREIGN = """
> D 11=a 55=9984 54=1 38=300 40=2 44=8000
> D 11=b 55=9984 54=2 38=100 40=2 44=8020
> D 11=x 55=NOPE 54=1 38=100 40=2 44=100
< 8 37=A 11=a 17=1 150=A 39=A 55=9984 54=1 38=300 14=0 151=300
< 8 37=A 11=a 17=2 150=0 39=0 55=9984 54=1 38=300 14=0 151=300 32=0 31=0
< 8 37=B 11=b 17=3 150=0 39=0 55=9984 54=2 38=100 14=0 151=100
< 8 37=NONE 11=x 17=4 150=8 39=8 55=NOPE 54=1 38=100 14=0 151=0 103=1
< 8 37=A 11=a 17=5 150=F 39=1 55=9984 54=1 38=300 14=100 151=200 32=100 31=8000
> G 11=c 41=a 55=9984 54=1 38=400 40=2 44=8001
< 8 37=A 11=c 41=a 17=6 150=5 39=1 55=9984 54=1 38=400 14=100 151=300
> D 11=i 55=9984 54=1 38=300 40=2 44=8020 59=3
< 8 37=I 11=i 17=7 150=0 39=0 55=9984 54=1 38=300 14=0 151=300
< 8 37=I 11=i 17=8 150=F 39=1 55=9984 54=1 38=300 14=100 151=200 32=100 31=8010
< 8 37=I 11=i 17=9 150=F 39=1 55=9984 54=1 38=300 14=200 151=100 32=100 31=8020
< 8 37=B 11=b 17=10 150=F 39=2 55=9984 54=2 38=100 14=100 151=0 32=100 31=8020
< 8 37=I 11=i 17=11 150=4 39=4 55=9984 54=1 38=300 14=200 151=0
< 8 37=A 11=c 17=12 150=H 39=0 19=5 55=9984 54=1 38=400 14=0 151=300 32=100 31=8000
> F 11=d 41=a 55=9984 54=1
< 9 37=A 11=d 41=a 39=0 434=1
< 8 37=A 11=c 17=13 150=3 39=3 55=9984 54=1 38=400 14=0 151=0
> D 11=last 55=9984 54=1 38=100 40=2 44=8000 554=hush
"""


def written(text, separator="|"):
    lines, numbers = [], {">": 0, "<": 0}
    for arrow, kind, *fields in map(str.split, text.strip().splitlines()):
        numbers[arrow] += 1
        parties = ("My Desk", "TSE")[:: 1 if arrow == ">" else -1]
        body = codec.encode(each.split("=") for each in fields)
        message = codec.Envelope("FIX.4.4", *parties).frame(
            kind, numbers[arrow], "20260301-18:00:00", body
        )
        lines.append("03:00:00 " + message.decode().replace("\x01", separator))
    return lines


def replay(tmp_path, lines, *options, encoding="utf-8"):
    (tmp_path / "fix.log").write_text("\n".join(lines), encoding)
    result = jpvenue("replay", tmp_path / "fix.log", *options)
    assert "Traceback" not in result.stderr
    return result


def test_another_venues_log_is_reproduced_and_says_how(tmp_path):
    scenario = tmp_path / "again.yaml"
    result = replay(tmp_path, written(FOREIGN, "^A"), "--to-scenario", scenario, encoding="utf-16")
    assert result.returncode == 0, result.stdout
    for said in (
        "Session My Desk (here My_Desk): on pts",
        "Instrument 9984: on pts, base price 8000, lot 100",
        "Instrument NOPE: not listed",
        "Clock: stopped at 2026-03-02T10:00:00",
        "played by the house: line 8; line 13",
        "cancelled by the operator: line 20",
        "not compared: line 21",
    ):
        assert said in result.stdout
    assert "hush" not in scenario.read_text()
    assert run(load_script(scenario), None).failure == []


@pytest.mark.parametrize(
    ("old", "new", "line", "actual"),
    [
        ("< 9 37=A 11=d 41=a 39=0", "< 8 37=A 11=d 41=a 17=99 150=4 39=4", 18, "STALE_CLORDID"),
        ("38=400 14=100 151=300", "38=400 14=100 151=400", 9, "open: 300"),
        ("17=3 150=0 39=0", "17=3 150=8 39=8", 2, "report: accepted"),
    ],
)
def test_an_answer_that_differs_is_shown_with_its_line(tmp_path, old, new, line, actual):
    result = replay(tmp_path, written(FOREIGN.replace(old, new)), "--json")
    first = json.loads(result.stdout)["differences"][0]
    assert (result.returncode, first["place"]) == (1, f"line {line}")
    assert actual in first["lines"][-1].partition("|")[2]


def test_an_odd_symbol_and_an_order_with_no_acceptance_are_allowed_for(tmp_path):
    log = """
    > D 11=a 55=USD/JPY 54=1 38=200 40=2 44=150 59=3
    < 8 37=A 11=a 17=1 150=F 39=1 55=USD/JPY 54=1 38=200 14=100 151=100 32=100 31=149.9
    < 8 37=A 11=a 17=2 150=C 39=C 55=USD/JPY 54=1 38=200 14=100 151=0
    """
    result = replay(tmp_path, written(log))
    assert (result.returncode, "called USDJPYX1" in result.stdout) == (0, True), result.stdout
    result = replay(tmp_path, written("> D 11=a 55=AAPL 54=1 38=7 40=2 44=150.25"))
    assert "No lot, tick and limits of pts allow" in result.stdout
    assert "nothing was compared" in result.stdout


def test_a_missed_report_goes_back_to_where_it_was_made_even_from_another_file(tmp_path):
    log = """
    > D 11=a 55=7203 54=1 38=100 40=2 44=2500
    < 8 37=A 11=a 17=1 150=0 39=0 55=7203 54=1 38=100 14=0 151=100
    < 8 43=Y 37=A 11=a 17=2 150=2 39=2 55=7203 54=1 38=100 14=100 151=0 32=100 31=2500
    > F 11=b 41=a 55=7203 54=1
    < 9 37=A 11=b 41=a 39=2 434=1
    """
    order, accepted, resent_fill, cancel, too_late = written(log)
    (tmp_path / "out.log").write_text(f"{order}\n{cancel}")
    result = replay(tmp_path, [accepted, too_late, resent_fill, resent_fill], tmp_path / "out.log")
    assert result.returncode == 0, result.stdout
    assert "sent a second time (1)" in result.stdout


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("pts-matching", ()),
        ("pts-day", ()),
        ("start-auctions", ()),
        ("exchange-close", ("--config", EXAMPLE_CONFIG)),
    ],
)
def test_this_venues_own_log_gives_the_same_answers(tmp_path, name, options):
    with Venue() as venue:
        assert (
            run(load_script(ROOT / "config/scenarios" / f"{name}.yaml"), venue.data).failure == []
        )
        log = jpvenue("logs", "--data", venue.data, "--format", "quickfix").stdout
    result = replay(tmp_path, [log], *options)
    assert (result.returncode, "do not differ" in result.stdout) == (0, True), result.stdout


def test_an_auction_with_others_is_played_by_the_house(tmp_path):
    with Venue() as venue:
        client = venue.fix("START1")
        client.order("ST02", "buy", 100, None)
        client.order("ST02", "sell", 1, 50_000)
        venue.ctl("clock", "15:00")
        assert {each[150] for each in client.drain()} >= {"1", "C"}
        log = jpvenue("logs", "--data", venue.data, "--format", "quickfix").stdout
    for options in ((), ("--config", EXAMPLE_CONFIG)):
        result = replay(tmp_path, [log], *options)
        assert (result.returncode, "played by the house" in result.stdout) == (0, True), (
            result.stdout
        )


def test_a_log_that_cannot_be_replayed_says_why(tmp_path):
    for lines, options, reason in (
        (["nothing here"], (), "no FIX message was found"),
        (written("< 8 37=A 11=a 17=1 150=0"), (), "has no order, cancel or replace"),
        (written(FOREIGN), ("--to-scenario", tmp_path / "fix.log"), "name another file to write"),
        (written(FOREIGN), ("--config", EXAMPLE_CONFIG), "the config has no session My Desk"),
    ):
        result = replay(tmp_path, lines, *options)
        assert (result.returncode, reason in result.stderr) == (2, True)


def test_one_clients_side_of_a_busy_book_is_reproduced(tmp_path):
    chance, sent = random.Random(1), []
    with Venue() as venue:
        clients = [venue.fix("BROKER1"), venue.fix("BROKER2")]
        for name in range(400):
            terms = {11: name, 38: 100 * chance.randint(1, 9), 44: chance.randint(2497, 2503)}
            if chance.random() < 0.7 or not sent:
                client, kind = chance.choice(clients), "D"
                condition = chance.choice([{}, {}, {}, {59: 3}, {59: 4}, {18: 6}])
                terms |= {55: "7203", 54: chance.choice("12"), 40: 2, **condition}
            else:
                (client, earlier), kind = chance.choice(sent[-20:]), chance.choice("FG")
                terms = earlier | terms | {41: earlier[11]}
            sent.append((client, terms))
            client.send(kind, terms)
            client.drain()
        log = jpvenue("logs", "--data", venue.data, "--session", "BROKER1", "--format", "quickfix")
    result = replay(tmp_path, [log.stdout])
    assert (result.returncode, "played by the house" in result.stdout) == (0, True), result.stdout


def test_a_log_that_came_by_mail_is_read_whole():
    def read(lines):
        return [each.fields for each in read_tape(["\n".join(lines)]).entries]

    mail = [
        f"> {line[at : at + 60]}"
        for line in written(FOREIGN, ";")
        for at in range(0, len(line), 60)
    ]
    assert read(mail) == read(written(FOREIGN))


def test_lines_that_cannot_be_used_are_named(capsys):
    order = written(FOREIGN)[0]
    damaged = [order[:70], order.replace("|", "")]
    with pytest.raises(typer.Exit):
        replay_command(["\n".join([order, *damaged])])
    with pytest.raises(UsageError) as refusal:
        read_tape(["\n".join(["prose", *damaged])])
    for said in (capsys.readouterr().out, str(refusal.value)):
        assert "Cut short, so not used: line 2" in said
        assert "Looks like FIX, but could not be read: line 3" in said


def test_pasted_text_is_not_quoted_as_a_place():
    tape = read_tape([written(FOREIGN)[-1], written(FOREIGN)[0]])
    assert {each.place for each in tape.entries} == {"the text, line 1"}
