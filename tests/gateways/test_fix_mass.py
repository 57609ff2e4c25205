"""Mass cancel (q) and mass status (AF)."""

import pytest

from jpvenue.core import commands
from jpvenue.core.engine import SLICE
from tests.support.rig import Rig
from tests.support.strict_client import LATER, StrictClient
from tests.support.wire import ORDER, tags

ALL = {11: "q", 530: 7}


@pytest.fixture(params=LATER)
def rig(request):
    speaks = {"participant": "P1", "fix_version": request.param, "dialect": "plain"}
    sessions = [
        {"id": "A", **speaks},
        {"id": "B", **speaks},
        {"id": "T", "market": "start", **speaks},
    ]
    sessions.append({"id": "DROP", "protocol": "drop_copy", **speaks})
    instruments = [
        {"symbol": symbol, "market": market, "reference_price": 2500}
        for symbol in ("7203", "6758")
        for market in ("pts", "start")
    ]
    with Rig(sessions=sessions, instruments=instruments) as rig:
        yield rig


@pytest.fixture
def a(rig):
    client = StrictClient(rig, "A")
    client.order({11: "buy"})
    client.order({11: "sell", 54: 2, 44: 2600})
    client.order({11: "short", 54: 5, 44: 2600})
    client.order({11: "other", 55: "6758"})
    client.order({11: "ended", 59: 3})
    StrictClient(rig, "B").order({11: "theirs"})
    return client


SCOPES = pytest.mark.parametrize(
    ("scope", "more", "named"),
    [
        (7, {}, ["buy", "sell", "short", "other"]),
        (7, {55: "[N/A]", 54: 1}, ["buy", "other"]),
        (1, {55: "7203"}, ["buy", "sell", "short"]),
        (1, {55: "7203", 54: 2}, ["sell", "short"]),
        (1, {55: "7203", 54: 5}, ["short"]),
    ],
)


@SCOPES
def test_a_mass_cancel_is_answered_and_then_each_order_is(rig, a, scope, more, named):
    answer, *reports = a.ask("q", {11: "q", 530: scope, **more})
    assert tags(answer, 35, 11, 530, 531, 533) == (
        "r",
        "q",
        str(scope),
        str(scope),
        str(len(named)),
    )
    assert [tags(m, 11, 150, 378) for m in reports] == [(name, "4", None) for name in named]
    rig.kill_and_start()
    blotters = rig.sequencer.engine.ledger.blotters
    assert (len(blotters["A"].open), len(blotters["B"].open)) == (4 - len(named), 1)


@SCOPES
def test_a_mass_status_reports_each_open_order(rig, a, scope, more, named):
    drop = StrictClient(rig, "DROP")
    reports = a.ask("AF", {584: "s", 585: scope, **more})
    assert [tags(m, 11, 150, 584, 911, 912) for m in reports] == [
        (name, "I", "s", str(len(named)), "Y" if name == named[-1] else "N") for name in named
    ]
    assert [tags(m, 17, 584) for m in drop.read()] == [(each[17], None) for each in reports]


@pytest.mark.parametrize(
    ("body", "reason", "code"),
    [
        ({530: 1, 55: "NONE"}, "1", "UNKNOWN_SYMBOL"),
        ({530: 3}, "0", "UNSUPPORTED"),
        ({11: "buy"}, "99", "DUPLICATE_CLORDID"),
    ],
)
def test_a_rejected_mass_cancel_says_why_and_cancels_nothing(a, body, reason, code):
    [answer] = a.ask("q", ALL | body)
    assert (*tags(answer, 35, 531, 532), answer[58].partition(":")[0]) == ("r", "0", reason, code)


@pytest.mark.parametrize(
    ("kind", "body", "tag"),
    [
        ("q", {11: "q"}, 530),
        ("q", ALL | {530: "Z"}, 530),
        ("q", ALL | {530: 1}, 55),
        ("q", ALL | {530: 1, 55: "7203\x0155=6758"}, 55),
        ("AF", {585: 7}, 584),
    ],
)
def test_one_that_cannot_be_described_gets_a_session_reject(a, kind, body, tag):
    assert [tags(m, 35, 371, 372) for m in a.ask(kind, body)] == [("3", str(tag), kind)]


@pytest.mark.parametrize(
    ("body", "code"),
    [({585: 7}, "UNKNOWN_ORDER"), ({585: 1, 55: "X"}, "UNKNOWN_SYMBOL"), ({585: 8}, "UNSUPPORTED")],
)
def test_a_mass_status_with_no_order_is_still_answered(rig, body, code):
    drop = StrictClient(rig, "DROP")
    [report] = StrictClient(rig, "A").ask("AF", {584: "s", **body})
    assert tags(report, 150, 39, 584, 911, 912) == ("I", "8", "s", "0", "Y")
    assert (report[58].partition(":")[0], drop.read()) == (code, [])


def test_a_mass_cancel_that_comes_again_touches_no_later_order(rig, a):
    a.ask("q", ALL)
    a.order({11: "later"})
    rig.kill_and_start()
    a = StrictClient(rig, "A")
    assert [tags(m, 531, 533) for m in a.ask("q", ALL | {97: "Y"})] == [("7", "0")]
    assert [tags(m, 531, 532) for m in a.ask("q", ALL)] == [("0", "99")]
    assert a.order({11: "q"})[0][103] == "6"
    rig.next_day()
    a = StrictClient(rig, "A")
    a.order()
    [late] = a.ask("q", ALL | {97: "Y", 60: "20200101-00:00:00"})
    assert late[58].startswith("TOO_LATE")


def test_yesterdays_mass_cancel_is_known_by_its_id_alone(rig, a):
    a.ask("q", ALL)
    rig.next_day()
    rig.kill_and_start()
    a = StrictClient(rig, "A")
    a.order()
    assert [m[58][:8] for m in a.ask("q", ALL | {97: "Y"})] == ["TOO_LATE"]


def test_each_answer_to_a_mass_status_goes_back_the_way_that_it_came(rig):
    a = StrictClient(rig, "A")
    for desk in ("ONE", "TWO", None):
        a.order({50: desk})
    assert [m[57] for m in a.ask("AF", {584: "s", 585: 7, 50: "RISK"})] == ["RISK"] * 3
    assert [m.get(57) for m in a.ask("q", ALL | {50: "RISK"})] == ["RISK", "ONE", "TWO", None]


def test_what_follows_is_carried_out_although_the_line_has_ended_by_then(rig, a):
    encode = a.encoder.encode
    data = encode("AF", {584: "s", 585: 7}) + encode("x", {320: "r", 559: 4})
    data += encode("F", {11: "f", 41: "buy"}) + encode("0", {58: "x" * 500})
    rig.run(lambda: (a.wire.arrive(data), a.wire.connection.end("the operator said so")))
    assert [m.get(150) or m.type for m in a.read()] == [*"IIII", "4", "5"]


def test_the_no_cancel_period_holds_except_under_a_halt(rig):
    t = StrictClient(rig, "T")
    t.order({11: "stays"})
    t.order({11: "halted", 55: "6758"})
    rig.clock(11, 29)
    t.read()
    [refused] = t.ask("q", ALL)
    assert (refused[531], refused[58][:8]) == ("0", "TOO_LATE")
    rig.execute(commands.Halt("start", "6758"))
    answer, report = t.ask("q", ALL | {11: "again"})
    assert (*tags(answer, 531, 533), report[11]) == ("7", "1", "halted")
    assert answer[58].endswith("so some orders stay")


@pytest.mark.parametrize("rig", ["4.4"], indirect=True)
@pytest.mark.parametrize("behind_a_gap", [False, True])
def test_what_follows_a_long_answer_waits_for_all_of_it(rig, behind_a_gap):
    a, count = StrictClient(rig, "A"), SLICE + 10
    encode = a.encoder.encode
    a.wire.send(b"".join(encode("D", {11: number, **ORDER}) for number in range(count)))
    a.wire.read()
    late = encode("0") if behind_a_gap else b""
    a.wire.send(
        encode("AF", {584: "s", 585: 7})
        + encode("q", ALL)
        + encode("D", {11: "next", 115: "FUND", **ORDER})
        + encode("1", {112: "end"})
        + late
    )
    heard = [each for each in a.read() if each.type != "2"]
    assert [m[11] for m in heard if 128 in m] == ["next"]
    told = [m.get(150) or m.type for m in heard]
    assert told == ["I"] * count + ["r"] + ["4"] * count + ["0", "0"]
    assert [o.client_id for o in rig.sequencer.engine.ledger.blotters["A"].open.values()] == [
        "next"
    ]
