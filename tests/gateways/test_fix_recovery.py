"""Gaps, resends, rejects and the day's roll, over real sockets."""

import time

import pytest

from jpvenue.protocols.fix.timestamps import timestamp
from jpvenue.testing import FixClient, Venue
from tests.support.model_client import BODIES, frame
from tests.support.raw import RawClient
from tests.support.wire import ORDER, PTS, drop, eventually, log_on, noted, session_row, tags

TOMORROW = "2026-12-22T10:00:00"
STEADY = PTS | {
    "sessions": [*PTS["sessions"], {"id": "N", "participant": "P1", "sequence_reset": "never"}]
}


@pytest.fixture
def venue_config():
    return STEADY


def now(ahead=0):
    return timestamp(time.time_ns() + int(ahead * 10**9))


def away(venue, name="A"):
    eventually(lambda: session_row(venue, name)["state"] == "disconnected")


def test_a_logout_does_not_pass_over_a_lost_cancel(venue):
    with RawClient(venue) as client:
        client.log_on(1)
        client.ask("D", 2, {11: "a", **ORDER})
        assert client.ask("5", 4).type == "5"
    noted(venue, "message 3 is missing")
    with RawClient(venue) as client:
        client.log_on(5)
        assert tags(client.read(), 35, 7) == ("2", "3")
        assert client.ask("F", 3, {11: "b", 41: "a", 43: "Y", 122: now(-1)})[150] == "4"


def test_no_message_out_of_sequence_moves_the_expected_number(venue):
    flaws = [{}, {43: "Y"}, {43: "Y", 122: now()}, {52: "x"}, {49: None}, {8: "FIX.4.4"}]
    for kind, body in BODIES.items():
        for number, flaw in ((number, flaw) for number in (1, 9) for flaw in flaws):
            with RawClient(venue) as client:
                client.log_on(1, {141: "Y"})
                client.send(kind, number, {11: "no", 36: 20, **body, **flaw})
                client.finish()
            away(venue)
            assert session_row(venue, "A")["next_in"] == 2, (kind, number, flaw)
    assert venue.ctl("orders") == []


def test_a_request_that_is_not_answered_is_not_counted(venue):
    with RawClient(venue) as client:
        client.log_on(1)
        assert client.ask("D", 2, {11: "a", **ORDER, 8: "FIX.4.4"}).type == "5"
    noted(venue, "send the Logon's BeginString")
    assert session_row(venue, "A")["next_in"] == 2


def test_both_sides_have_a_gap(venue):
    with RawClient(venue) as client:
        client.log_on(1)
        report = client.ask("D", 2, {11: "a", **ORDER})
        assert client.ask("2", 4, {7: report[34], 16: 0})[17] == report[17]
        assert tags(client.read(), 35, 7) == ("2", "3")
        client.send("4", 3, {123: "Y", 36: 4})
        assert client.ask("1", 5, {112: "level"})[112] == "level"


def test_what_overflows_behind_a_gap_is_asked_for_again():
    with Venue(PTS | {"limits": {"gap_bytes": 60_000}}) as venue, RawClient(venue) as client:
        client.log_on(1)
        orders = {n: frame("D", n, {11: n, **ORDER}) for n in range(3, 2003)}
        client.line.sendall(b"".join(orders.values()))
        assert tags(client.read(), 35, 7) == ("2", "2")
        noted(venue, "60000 bytes wait behind it")
        client.send("4", 2, {123: "Y", 36: 3})
        answered = []
        while (message := client.read()).type == "8":
            answered.append(int(message[11]))
        assert sum(len(orders[n]) for n in answered) <= 60_000 < sum(map(len, orders.values()))
        assert (len(answered) > 400, tags(message, 35, 7)) == (True, ("2", str(answered[-1] + 1)))
        for number in range(answered[-1] + 1, 2003):
            again = {11: number, **ORDER, 43: "Y", 122: now(-1)}
            answered.append(int(client.ask("D", number, again)[11]))
        assert answered == list(orders)


@pytest.mark.parametrize("session", ["A", "DROP"])
def test_a_clients_reject_is_logged_and_never_answered(venue, session):
    client = venue.fix(session)
    client.send("j", {45: 2, 372: "h", 380: 3, 58: "Unsupported Message Type"})
    client.send("3", {45: 2})
    client.send("3", {58: "it lacks tag 45"})
    client.send("j", {380: "x", 43: "?"})
    assert client.drain() == []
    noted(venue, "the client rejected message 2: Unsupported Message Type")


def test_a_duplicate_of_an_unsupported_message_is_answered_once(venue):
    with RawClient(venue) as client:
        client.log_on(1)
        assert tags(client.ask("E", 2), 35, 45, 372) == ("j", "2", "E")
        client.send("E", 2, {43: "Y", 122: now(-1)})
        assert client.ask("1", 3, {112: "next"}).type == "0"


@pytest.mark.parametrize("upset", ["nothing", "kill"])
def test_next_expected_seq_num_brings_what_was_missed(venue, upset):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2500)
    drop(venue, client)
    venue.fix("B").order("7203", "sell", 100, 2500)
    if upset == "kill":
        venue.kill()
        venue.start()
    with RawClient(venue) as raw:
        assert raw.ask("A", 3, {98: 0, 108: 0, 789: 4})[34] == "5"
        assert tags(raw.read(), 34, 150, 43) == ("4", "2", "Y")
        assert tags(raw.read(), 34, 35, 36) == ("5", "4", "6")
        assert tags(raw.read(), 34, 35) == ("6", "h")
    away(venue)
    with RawClient(venue) as raw:
        raw.log_on(4, {789: 7})
        assert raw.ask("1", 5, {112: "nothing more"}).type == "0"
    away(venue)
    with RawClient(venue) as raw:
        assert (
            "too high, expecting 10 but received 99"
            in raw.ask("A", 6, {**BODIES["A"], 789: 99})[58]
        )


@pytest.mark.parametrize("flaw", [{54: 9}, {44: "2400\x0144=2500"}, {56: None}])
def test_a_reject_that_is_an_orders_only_answer_is_resent(shared, flaw):
    with RawClient(shared) as client:
        client.log_on(1, {141: "Y"})
        first = client.ask("D", 2, {11: "a", **ORDER, **flaw})
        again = client.ask("2", 3, {7: first[34], 16: 0})
        assert first.type in "3j"
        assert (again.type, again[43], again.pairs[9:-1]) == (first.type, "Y", first.pairs[7:-1])
        client.finish()


def test_a_reject_that_outlives_a_reset_names_no_new_message(venue):
    client = venue.fix("A")
    venue.ctl("fault", "A", "delay", seconds=60)
    client.send("D", {11: "a", **ORDER, 54: 9})
    eventually(lambda: session_row(venue, "A")["next_in"] == 3)
    drop(venue, client)
    assert log_on(venue, client, reset=True).order("7203", "buy", 100, 2400)[150] == "0"
    [reject] = client.drain()
    assert tags(reject, 35, 97, 45) == ("3", "Y", "0")
    assert reject[58].endswith("(message 2, before the reset)")


def test_a_reset_on_a_live_connection(venue):
    with RawClient(venue) as client:
        client.log_on(1)
        client.ask("D", 2, {11: "a", **ORDER})
        assert tags(client.log_on(1, {141: "Y"}), 34, 141) == ("1", "Y")
        assert tags(client.ask("F", 2, {11: "b", 41: "a"}), 34, 150) == ("3", "4")


def test_a_reset_on_a_live_connection_repeats_nothing_that_was_on_its_way(venue):
    with RawClient(venue) as client:
        client.log_on(1)
        venue.ctl("fault", "A", "delay", seconds="0.2")
        client.send("D", 2, {11: "a", **ORDER})
        client.send("A", 1, {**BODIES["A"], 141: "Y"})
        assert [client.read().type for _ in range(3)] == ["8", "A", "h"]
        assert client.ask("1", 2, {112: "nothing more"}).type == "0"


def test_a_logon_that_resets_counts_as_the_first_whatever_its_number(venue):
    with RawClient(venue) as client:
        client.log_on(57, {141: "Y"})
        assert client.ask("D", 2, {11: "a", **ORDER})[150] == "0"


@pytest.mark.parametrize(("kind", "tag"), [("2", 7), ("2", 16), ("4", 36), ("0", 34), ("A", 108)])
def test_a_number_of_five_thousand_digits_stops_nothing(shared, kind, tag):
    with RawClient(shared, "B") as client:
        client.log_on(1, {141: "Y"})
        client.send(kind, 2, {**BODIES[kind], 141: "Y", tag: "0" * 5000 + "3"})
        client.finish()
    away(shared, "B")


# The day's roll


@pytest.mark.parametrize("upset", ["nothing", "kill", "another day"])
def test_a_client_that_missed_the_daily_reset_is_refused_and_told_what_to_set(venue, upset):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    venue.ctl("clock", "2026-12-23T10:00:00" if upset == "another day" else TOMORROW)
    if upset == "kill":
        venue.kill()
        venue.start()
    for _ in range(3):
        with pytest.raises(ConnectionError, match="log on with 141=Y"):
            log_on(venue, client)
    assert tags(session_row(venue, "A"), "next_in", "next_out") == (1, 1)
    noted(venue, "`sequence_reset: never`")
    assert log_on(venue, client, reset=True).order("7203", "buy", 100, 2400)[150] == "0"


def test_a_client_that_made_the_daily_reset_may_have_lost_a_logon(venue):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2400)
    venue.ctl("clock", TOMORROW)
    fresh = FixClient("A")
    fresh.next_out = 2
    assert log_on(venue, fresh).order("7203", "buy", 100, 2400)[150] == "0"


def test_with_sequence_reset_never_the_session_goes_on_through_the_roll(venue):
    client = venue.fix("N")
    first = client.order("7203", "buy", 100, 2400, {11: "a"})
    venue.ctl("clock", TOMORROW)
    assert [m[150] for m in client.drain()] == ["C"]
    assert client.order("7203", "buy", 100, 2400, {11: "a"})[150] == "0"
    venue.kill()
    venue.start()
    client.next_in = 1
    assert next(m[17] for m in log_on(venue, client).drain()) == first[17]


@pytest.mark.parametrize(("session", "upset"), [("A", "nothing"), ("N", "kill"), ("N", "stop")])
def test_a_request_of_an_earlier_day_never_takes_effect(venue, session, upset):
    yesterday = now()
    client = venue.fix(session)
    client.order("7203", "buy", 100, 2400, {11: "known"})
    client.logout()
    venue.ctl("clock", TOMORROW)
    if upset != "nothing":
        getattr(venue, upset)()
        venue.start()
    client = venue.fix(session)
    assert [m[150] for m in client.drain()] == ["C"]
    for marks in (
        {11: "known", 97: "Y"},
        {11: "lost", 43: "Y", 122: yesterday},
        {11: "lost too", 97: "Y", 60: yesterday},
    ):
        answer = client.order("7203", "buy", 100, 2400, marks)
        assert (answer[150], answer[58][:8]) == ("8", "TOO_LATE")
    today = client.order("7203", "buy", 100, 2400, {43: "Y", 122: now()})
    assert client.order("7203", "buy", 100, 2400, {97: "Y"})[150] == today[150] == "0"
    assert client.cancel(today, {43: "Y", 122: yesterday}).type == "9"
    assert len(venue.ctl("orders")) == 2


def test_in_the_very_second_of_the_roll_its_place_in_the_sequence_dates_a_request(venue):
    client = venue.fix("N")
    client.order("7203", "buy", 100, 2400, {11: "known"})
    resent, before = {43: "Y", 60: "20200101-00:00:00"}, now()[:17]
    venue.ctl("clock", TOMORROW)
    after = now()[:17]
    client.drain()
    for name in ("known", "lost"):
        answer = client.order("7203", "buy", 100, 2400, {**resent, 11: name, 122: before})
        assert (answer[150], answer[58][:8]) == ("8", "TOO_LATE")
    assert client.order("7203", "buy", 100, 2400)[150] == "0"
    assert client.order("7203", "buy", 100, 2400, {**resent, 122: after})[150] == "0"


@pytest.mark.parametrize("skew", [-60, 60])
def test_the_clients_own_clock_says_which_day_it_was(venue, skew):
    yesterday = now(skew - 10)
    venue.ctl("clock", TOMORROW)
    with RawClient(venue, "N") as client:
        client.log_on(1, {52: now(skew)})
        for number, first_sent, outcome in ((2, yesterday, "8"), (3, now(skew + 1), "0")):
            body = {11: number, **ORDER, 43: "Y", 122: first_sent, 52: now(skew + 1)}
            assert client.ask("D", number, body)[150] == outcome


def test_an_order_that_waits_behind_a_gap_does_not_outlast_the_day(venue):
    client = venue.fix("N")
    client.encode("0")
    client.send("D", {11: "held", **ORDER})
    noted(venue, "gap: asked")
    venue.ctl("clock", TOMORROW)
    assert [tags(m, 11, 150) for m in client.drain()] == [("held", "8")]


def test_a_clock_that_is_only_a_little_ahead_counts_too(venue):
    yesterday = now(1)
    venue.ctl("clock", TOMORROW)
    with RawClient(venue, "N") as client:
        client.log_on(1, {52: now(1.9)})
        body = {11: "a", **ORDER, 43: "Y", 122: yesterday, 52: now(1.9)}
        assert client.ask("D", 2, body)[150] == "8"
