"""What FIX 4.4, 5.0 SP2 and odx_strict change. QuickFIX validates each message on the way."""

import itertools

import pytest

from jpvenue.core import commands
from jpvenue.testing import FixClient
from tests.support.rig import Rig
from tests.support.strict_client import LATER, VERSIONS, StrictClient, request
from tests.support.wire import ORDER, tags

INSTRUMENTS = [
    {"symbol": "7203", "reference_price": 2500, "isin": "JP3633400001"},
    {"symbol": "7203", "market": "exchange", "reference_price": 2500},
    {"symbol": "7203", "market": "start", "reference_price": 2500},
]
PARTIES = [
    {448: "DESK", 447: "D", 452: 3, 802: [{523: "Tokyo", 803: 25}, {523: "Sato"}]},
    {448: "TRADER", 452: 12},
]
PROFILES = [*itertools.product(VERSIONS, ["odx", "plain"]), ("4.2", "odx_strict")]


def venue_of(version="4.2", dialect="odx", market="pts", copy=None, **keys):
    speaks = {"fix_version": version, "dialect": dialect}
    sessions = [
        {"id": "A", "participant": "P1", "market": market, **speaks, **keys},
        {"id": "B", "participant": "P2", "market": market},
        {"id": "DROP", "protocol": "drop_copy", "participant": "P1", **(copy or speaks)},
    ]
    participants = [{"id": "P1", "margin": True}, {"id": "P2"}]
    return Rig(sessions=sessions, participants=participants, instruments=INSTRUMENTS)


def parties(message):
    return [pair for pair in message.pairs if pair[0] in (447, 448, 452, 453, 523, 802, 803)]


def a_full_day(rig):
    """Every kind of report that each market has. Gives what the session and its drop copy got."""
    a, b, drop = (StrictClient(rig, name) for name in ("A", "B", "DROP"))
    rich = {18: "x", 8060: 3, 1: "acct", 109: "id", 453: PARTIES, 38: 300, 44: 2500}
    heard = a.greeting + a.order(rich | {11: "a"})
    for odd in (
        {18: "6 x", 544: 2, 8214: 1, 22: 4, 48: "JP3633400001"},
        *({40: kind, 44: None if kind in "15" else 2400} for kind in "15BI"),
        *({59: time} for time in "2347"),
        *({44: price} for price in ("2400.05", 9000, "x")),
        {38: 0},
        {59: 3, 110: 100},
        {55: "NONE"},
        {11: "a"},
        {54: None},
        {54: 2, 44: 2500},
    ):
        heard += a.order(odd)
    b.order({54: 2, 44: 2500})
    for kind, body in (
        ("G", {11: "b", 41: "a", **ORDER, 38: 900, 44: 2500}),
        ("G", {11: "c", 41: "b", **ORDER, 38: 900, 44: 9000}),
        ("G", {11: "d", 41: "b", **ORDER, 38: 900, 44: "2400.05"}),
        ("F", {11: "a", 41: "b"}),
        ("F", {11: "e", 41: "unknown"}),
        ("H", {11: "a", 790: "why"}),
        ("H", {11: "unknown"}),
        ("AF", {584: "all", 585: 7}),
        ("AF", {584: "none", 585: 3}),
        ("q", {11: "q1", 530: 1, 55: "NONE"}),
        ("q", {11: "q3", 530: 8}),
        ("q", {11: "q2", 530: 7, 54: 2}),
        ("E", {}),
        ("g", {335: "r", 263: 0}),
        ("V", request("r", ["7203"], 0)),
        ("D", {11: "twice", **ORDER, 21: "1\x0111=again"}),
        ("D", {11: "when", **ORDER, 122: "then"}),
        ("D", {11: "whom", **ORDER, 56: None}),
        ("D", {11: "again", **ORDER, 43: "Y"}),
        ("2", {7: 1}),
    ):
        heard += a.ask(kind, body)
    rig.clock(11, 30)
    rig.execute(commands.BustTrade(1))
    rig.execute(commands.SetMarginBan("pts", "7203", "buys", True))
    rig.clock(12, 30)
    heard += a.order({11: "halted"})
    rig.execute(commands.Halt(a.session.market, None))
    rig.clock(16)
    return heard + a.read(), drop.read()


@pytest.mark.parametrize("market", ["pts", "exchange", "start"])
@pytest.mark.parametrize(("version", "dialect"), PROFILES)
def test_every_message_of_a_day_passes_the_dictionary(version, dialect, market):
    own = {"self_trade": "decrement"} if market == "pts" else {}
    with venue_of(version, dialect, market, **own) as rig:
        heard, copies = a_full_day(rig)
    assert {"3", "8", "9", "h", "j"} <= {each.type for each in heard}
    assert {each[8] for each in heard + copies} == {
        {"4.2": "FIX.4.2", "4.4": "FIX.4.4", "5.0SP2": "FIXT.1.1"}[version]
    }
    reports = [each for each in heard + copies if each.type == "8"]
    assert {"0", "5", "8"} | ({"F", "H", "I"} if version != "4.2" else set()) <= {
        each[150] for each in reports
    }
    assert {
        (20 in each, 47 in each or 528 not in each) for each in reports if each[150] == "0"
    } == {(version == "4.2",) * 2}
    assert version == "4.2" or "5" not in {each.get(39) for each in heard + copies}


ODX_REPORT = {1, 6, 11, 14, 17, 20, 31, 32, 37, 38, 39, 40, 41, 44, 47, 54, 55, 58, 59, 60}
ODX_REPORT |= {103, 150, 151, 378, 880}
ODX_PTS = {109, 110, 544, 851, 8214}


@pytest.mark.parametrize(("market", "more"), [("pts", ODX_PTS), ("start", {21, 375, 382})])
def test_odx_strict_sends_the_listed_tags_and_no_others(market, more):
    def used(messages, kind):
        envelope = {8, 9, 10, 34, 35, 49, 52, 56}
        return {tag for each in messages if each.type == kind for tag in each} - envelope

    with venue_of(dialect="odx_strict", market=market) as rig:
        heard, copies = a_full_day(rig)
    assert more <= used(heard, "8") <= ODX_REPORT | more
    assert {797, 8060} <= used(copies, "8") <= ODX_REPORT | ODX_PTS | {797, 8060}
    assert {each.type for each in heard} == {"A", "3", "8", "9", "h", "j"}
    assert used(heard, "9") == {11, 37, 39, 41, 58, 102, 434}
    assert used(heard, "h") == {336, 339, 340}
    assert used(heard, "j") <= {45, 58, 372, 379, 380}


@pytest.mark.parametrize("version", LATER)
def test_an_orders_life_with_a_counterparty_and_a_drop_copy_in_4_2(version):
    with venue_of(version, copy={"fix_version": "4.2"}) as rig:
        a, b, drop = (StrictClient(rig, name) for name in ("A", "B", "DROP"))
        heard = a.order({11: "a", 38: 200, 528: "P"})
        heard += a.ask("G", {11: "b", 41: "a", **ORDER, 38: 300})
        b.order({54: 2})
        heard += a.ask("H", {11: "b", 790: "why"})
        b.order({54: 2, 38: 200})
        rig.execute(commands.BustTrade(1))
        heard += a.read()
        assert [tags(m, 150, 39, 528, 19, 790) for m in heard] == [
            ("0", "0", "P", None, None),
            ("5", "0", "P", None, None),
            ("F", "1", "P", None, None),
            ("I", "1", "P", None, "why"),
            ("F", "2", "P", None, None),
            ("H", "4", "P", heard[2][17], None),
        ]
        assert [tags(m, 17, 20, 150, 47) for m in drop.read()] == [
            (each[17], *marks, "P")
            for each, marks in zip(heard, ["00", "05", "01", "31", "02", "11"], strict=True)
        ]


@pytest.mark.parametrize(
    ("version", "dialect", "limit", "tick"),
    [
        ("4.4", "odx", ("16", "8"), ("11", "2")),
        ("4.4", "plain", ("99", "99"), ("11", "2")),
        ("5.0SP2", "plain", ("16", "8"), ("18", "18")),
    ],
)
def test_a_rejection_has_the_versions_own_reason(version, dialect, limit, tick):
    with venue_of(version, dialect) as rig:
        a = StrictClient(rig, "A")
        a.order({11: "a"})
        for price, reasons in ((9000, limit), ("2400.05", tick)):
            [order], [change] = (
                a.order({44: price}),
                a.ask("G", {11: price, 41: "a", **ORDER, 44: price}),
            )
            assert (order[103], change[102]) == reasons


def test_4_4_says_on_close_with_a_time_in_force_and_takes_that_back():
    with venue_of("4.4", "plain", "exchange") as rig:
        a = StrictClient(rig, "A")
        assert tags(a.order({11: "a", 40: "B"})[0], 150, 40, 59) == ("0", "2", "7")
        assert a.ask("G", {11: "b", 41: "a", **ORDER, 59: 7, 38: 200})[0][150] == "5"


@pytest.mark.parametrize(
    ("version", "body", "text"),
    [
        ("4.4", {47: "P"}, "FIX 4.4 has no tag 47; send 528"),
        ("4.4", {528: "R"}, "528=R is not one of A, P"),
        ("4.4", {847: 1}, "TargetStrategy"),
        ("5.0SP2", {1138: 100}, "DisplayQty"),
        ("4.4", {453: [{448: "株".encode("cp932")}]}, "453 must be printable ASCII"),
    ],
)
def test_what_would_change_an_orders_meaning_is_never_ignored(version, body, text):
    with venue_of(version, "plain") as rig:
        [report] = StrictClient(rig, "A").order(body)
        assert report[150] == "8"
        assert text in report[58]


@pytest.mark.parametrize("version", LATER)
@pytest.mark.parametrize("more", [{}, {58: "a=b"}, {354: 7, 355: "\x01453=1\x01"}])
def test_parties_stay_with_the_order_through_a_restart(version, more):
    with venue_of(version, "plain") as rig:
        [first] = StrictClient(rig, "A").order({11: "a", **more, 453: PARTIES})
        assert "".join(f"{tag}={value}|" for tag, value in parties(first)) == (
            "453=2|448=DESK|447=D|452=3|802=2|523=Tokyo|803=25|523=Sato|448=TRADER|452=12|"
        )
        rig.kill_and_start()
        a = StrictClient(rig, "A")
        assert parties(a.ask("G", {11: "b", 41: "a", **ORDER, 38: 200})[0]) == parties(first)
        a.ask("G", {11: "c", 41: "b", **ORDER, 453: [{448: "OTHER"}]})
        assert parties(a.ask("F", {11: "d", 41: "c"})[0]) == [(453, "1"), (448, "OTHER")]
        a.order({11: "e", 453: PARTIES})
        assert parties(a.ask("G", {11: "f", 41: "e", **ORDER, 453: 0})[0]) == []


def test_a_plain_drop_copy_leaves_out_party_codes_that_its_version_lacks():
    with venue_of("5.0SP2", copy={"fix_version": "4.4", "dialect": "plain"}) as rig:
        drop = StrictClient(rig, "DROP")
        [own] = StrictClient(rig, "A").order({453: [{448: "LEI", 447: "N", 452: 122}]})
        assert tags(own, 447, 452) == ("N", "122")
        assert parties(drop.read()[0]) == [(453, "1"), (448, "LEI")]


@pytest.mark.parametrize(
    ("group", "tag", "reason"),
    [
        ("453=2|448=A|452=3", "453", "16"),
        ("453=1|448=A|448=B", "453", "16"),
        ("453=x|448=A", "453", "16"),
        ("453=1", "453", "16"),
        ("453=1|447=D|448=A", "453", "15"),
        ("453=1|448=A|452=3|452=4", "453", "15"),
        ("447=D|448=A|452=3|453=1", "447", "15"),
        ("448=A", "448", "15"),
        ("453=1|448=A|1=acct|452=3", "452", "15"),
        ("453=1|448=A|1=acct|453=1|448=B", "453", "13"),
        ("453=1|448=A|803=1", "803", "15"),
        ("453=1|448=A|802=2|523=B", "802", "16"),
        ("453=1|448=A|523=B", "802", "15"),
        ("453=1|448=A|452=client", "452", "6"),
        ("453=1|448=A|447=DD", "447", "6"),
        ("453=1|448=", "448", "1"),
    ],
)
def test_a_malformed_group_is_rejected_and_makes_no_order(group, tag, reason):
    with venue_of("4.4", "plain") as rig:
        a = StrictClient(rig, "A")
        [reject] = a.order({11: "a", 21: f"1|{group}".replace("|", "\x01")})
        assert tags(reject, 35, 371, 372, 373) == ("3", tag, "D", reason)
        assert reject[58].startswith("BAD_FIELD: ")
        assert a.order({11: "a", 453: []})[0][150] == "0"


def test_4_2_goes_on_ignoring_parties():
    with venue_of() as rig:
        [report] = StrictClient(rig, "A").order({453: 5, 448: "A", 528: "P"})
        assert (report[150], report[47], parties(report)) == ("0", "A", [])


def test_a_message_may_not_name_another_version():
    with venue_of("5.0SP2", "plain") as rig:
        a = StrictClient(rig, "A")
        assert tags(a.order({1128: 7})[0], 35, 371, 373) == ("3", "1128", "18")
        assert a.order({1128: 9})[0][150] == "0"


@pytest.mark.parametrize(("version", "spoken"), list(itertools.permutations(VERSIONS, 2)))
def test_a_logon_in_the_wrong_version_is_told_the_right_one_in_its_own(version, spoken):
    with venue_of(version) as rig:
        wire, logon = rig.connect(), FixClient("A", fix_version=spoken).encode("A", {98: 0, 108: 0})
        wire.send(logon)
        [answer] = wire.read()
        assert (answer.type, logon.startswith(f"8={answer[8]}\x01".encode())) == ("5", True)
        assert answer[58].endswith(f"this session speaks FIX {version}")
        assert StrictClient(rig, "A", reset=False).greeting[0][34] == "1"


@pytest.mark.parametrize("given", [None, 7])
def test_a_wrong_application_version_is_told_and_the_numbers_allow_for_that(given):
    with venue_of("5.0SP2") as rig:
        wire, client = rig.connect(), FixClient("A", fix_version="5.0SP2")
        wire.send(client.encode("A", {98: 0, 108: 0, 1137: given}))
        [answer] = wire.read()
        assert tags(answer, 35, 34) == ("5", "1")
        assert "DefaultApplVerID (1137) must be 9" in answer[58]
        wire = rig.connect()
        wire.send(client.encode("A", {98: 0, 108: 0, 1137: 9}))
        assert tags(wire.read()[0], 35, 34, 1137) == ("A", "2", "9")


def test_a_stranger_in_a_later_version_hears_that_it_has_no_session():
    with venue_of() as rig:
        wire = rig.connect()
        wire.send(FixClient("NOBODY", fix_version="4.4").encode("A", {98: 0, 108: 0}))
        assert "no session has the SenderCompID NOBODY" in wire.read()[0][58]


CHANGES = [
    *((old, new) for old, new in itertools.permutations(PROFILES[1:6:2], 2)),
    (("4.2", "odx"), ("4.2", "plain")),
    (("4.2", "odx"), ("5.0SP2", "odx")),
    (("4.4", "odx"), ("4.2", "odx_strict")),
    (("5.0SP2", "odx"), ("4.4", "plain")),
]


@pytest.mark.parametrize("comes_back", ["with 141=Y", "from 1", "with its numbers"])
@pytest.mark.parametrize(("old", "new"), CHANGES, ids=["-".join(a + b) for a, b in CHANGES])
def test_a_change_of_version_loses_no_undelivered_report(old, new, comes_back):
    with venue_of(*old) as rig:
        a, b = StrictClient(rig, "A"), StrictClient(rig, "B")
        a.order({11: "a", 38: 300, 115: "FUND", 453: PARTIES})
        a.wire.cut()
        b.order({54: 2})
        b.order({54: 2})
        rig.execute(commands.BustTrade(1))
        rig.execute(commands.CancelOrders("operator", "A"))
        missed, numbers = rig.numbers.next_out - 4, rig.numbers.next_in
        rig.tree["sessions"][0].update(fix_version=new[0], dialect=new[1])
        rig.kill_and_start()
        if comes_back == "with its numbers":
            heard = StrictClient(rig, "A", numbers, reset=False).ask("2", {7: missed, 16: 0})
        else:
            heard = StrictClient(rig, "A", reset=comes_back == "with 141=Y").greeting
        if comes_back == "from 1" and old[0] == new[0]:  # the same session, to an engine
            assert "too low" in heard[0][58]
            heard = StrictClient(rig, "A").greeting
    reports = [each for each in heard if each.type == "8"]
    marks = ["01", "01", "11", "04"] if new[0] == "4.2" else [(None, each) for each in "FFH4"]
    assert [tags(m, 20, 150) for m in reports] == [tuple(each) for each in marks]
    assert [tags(m, 11, 32, 14, 151, 128) for m in reports] == [
        ("a", "100", "100", "200", "FUND"),
        ("a", "100", "200", "100", "FUND"),
        ("a", "100", "100", "100", "FUND"),
        ("a", None, "100", "0", "FUND"),
    ]
    assert {"Y"} == {each.get(43) or each.get(97) for each in reports}
    assert {len(parties(each)) for each in reports} == {0 if "4.2" in (old[0], new[0]) else 10}


@pytest.mark.parametrize("market", ["pts", "exchange", "start"])
@pytest.mark.parametrize("old", PROFILES, ids="-".join)
def test_a_whole_day_can_be_resent_in_each_other_profile(old, market):
    def told(messages):
        answers = (each for each in messages if each.type in ("3", "8", "9", "j"))
        return [tags(m, 34, 35, 11, 17, 37, 14, 151, 31, 32, 41, 45, 58) for m in answers]

    with venue_of(*old, market) as rig:
        heard, _ = a_full_day(rig)
        for new in PROFILES:
            numbers = rig.numbers.next_in
            rig.tree["sessions"][0].update(fix_version=new[0], dialect=new[1])
            rig.kill_and_start()
            again = StrictClient(rig, "A", numbers, reset=False).ask("2", {7: 1, 16: 0})
            assert told(again) == told(heard), new
            if old == ("4.2", "plain") and new[0] == "4.2":  # what is valid stays as it was
                continue
            limits = {m[103] for m in again if 103 in m and m[58].startswith("PRICE_LIMIT")}
            assert limits == {{("4.2", "plain"): "0", ("4.4", "plain"): "99"}.get(new, "16")}
            replaced = next(m for m in again if m.get(150) == "5")
            assert replaced[39] in ("1", "5" if new[0] == "4.2" else "0")
            if market == "exchange" and new != ("4.2", "plain"):
                assert "7" in {m.get(59) for m in again}


@pytest.mark.parametrize(("version", "dialect"), PROFILES)
def test_with_no_change_a_resend_is_the_same_bytes(version, dialect):
    def bodies(messages):
        kept = (each for each in messages if each.type not in ("0", "4", "A", "W"))
        return [[p for p in each.pairs if p[0] not in (9, 10, 43, 52, 122)] for each in kept]

    with venue_of(version, dialect) as rig:
        heard, _ = a_full_day(rig)
        numbers = rig.numbers.next_in
        rig.kill_and_start()
        again = StrictClient(rig, "A", numbers, reset=False).ask("2", {7: 1, 16: 0})
    assert bodies(again)[:-1] == bodies(heard)  # the last is the status after the new Logon


def test_numbers_that_the_operator_set_are_not_taken_for_another_versions():
    with venue_of("4.4") as rig:
        rig.run(lambda: rig.session.set_numbers(50, 50))
        assert "too low" in StrictClient(rig, "A", reset=False).greeting[0][58]


@pytest.mark.parametrize("retries", [1, 2, 9])
@pytest.mark.parametrize("at_first", ["4.2", "4.4"], ids=["a new store", "its old store"])
def test_an_engine_that_counted_wrong_version_logouts_skips_no_report(at_first, retries):
    def speak(version):
        rig.tree["sessions"][0].update(fix_version=version)
        rig.kill_and_start()

    with venue_of(at_first) as rig:
        a, b = StrictClient(rig, "A"), StrictClient(rig, "B")
        a.order({38: 300})
        a.wire.cut()
        engine, expected = FixClient("A", fix_version="4.4"), 1
        if at_first == "4.4":
            engine.next_out, expected = rig.numbers.next_in, rig.numbers.next_out
        for _ in range(3):
            b.order({54: 2})
        speak("4.2")
        for _ in range(retries):
            wire = rig.connect()
            wire.send(engine.encode("A", {98: 0, 108: 0}))
            expected += len(wire.read())
        speak("4.4")
        unsent = engine.next_out - retries
        wire = rig.connect()
        wire.send(engine.encode("A", {98: 0, 108: 0}))
        heard = wire.read()
        assert int(heard[0][34]) >= expected
        assert [tags(m, 14, 97) for m in heard if m.type == "8"] == [
            (filled, "Y") for filled in ("100", "200", "300")
        ]
        assert [m[7] for m in heard if m.type == "2"] == [str(unsent)]
