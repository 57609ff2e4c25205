"""Each fault, as a client with no session layer of its own sees it."""

import pytest

from jpvenue.protocols.fix.codec import has_right_checksum
from jpvenue.testing import UsageError
from tests.support.raw import RawClient
from tests.support.wire import ORDER, drop, noted, tags


def test_rejections_have_the_reason_that_was_asked_for(venue):
    client = venue.fix("A")
    for reason, code, value in (("price-limit", "PRICE_LIMIT", "16"), ("2", "MARKET_CLOSED", "2")):
        venue.fault("A", "reject-next", reason=reason)
        answer = client.order("7203", "buy", 100, 2400)
        assert (answer[103], answer[58].partition(":")[0]) == (value, code)
    order = client.order("7203", "buy", 100, 2400)
    venue.fault("A", "reject-cancel")
    assert tags(client.cancel(order), 35, 102, 39, 434) == ("9", "2", "0", "1")
    venue.fault("A", "reject-cancel", reason="TOO_LATE")
    assert tags(client.replace(order, price=2401), 35, 102, 434) == ("9", "0", "2")
    assert client.cancel(order)[150] == "4"

    with pytest.raises(UsageError, match="did you mean PRICE_LIMIT"):
        venue.fault("A", "reject-next", reason="PRICE_LIMT")
    with pytest.raises(UsageError, match="does not apply to a session that speaks ouch"):
        venue.fault("OUCH", "duplicate")


def test_pending_comes_before_the_next_answer_with_the_terms_that_still_hold(venue):
    client, seen = venue.fix("A"), []
    requests = (
        ("D", {11: "a", **ORDER}),
        ("G", {11: "b", 41: "a", **ORDER, 38: 200}),
        ("F", {11: "c", 41: "b"}),
    )
    for request in requests:
        venue.fault("A", "pending")
        client.send(*request)
        seen += client.drain()
    assert [tags(each, 150, 39, 11, 41, 38, 151) for each in seen] == [
        ("A", "A", "a", None, "100", "100"),
        ("0", "0", "a", None, "100", "100"),
        ("E", "E", "b", "a", "100", "100"),
        ("5", "5", "b", "a", "200", "200"),
        ("6", "6", "c", "b", "200", "200"),
        ("4", "4", "c", "b", "200", "0"),
    ]
    assert len({each[17] for each in seen}) == 6
    assert len({each[37] for each in seen}) == 1
    assert client.order("7203", "buy", 100, 2400)[150] == "0"
    venue.kill()
    venue.start()  # its replay must not miss the pending reports' ids


def test_a_duplicate_and_a_fill_that_beats_a_cancel(venue):
    client = venue.fix("A")
    order = client.order("7203", "buy", 200, 2400)
    venue.fault("A", "duplicate")
    venue.fill(order[37], 100)
    first, again = client.drain()
    assert (first.get(97), again[97], int(again[34]) - int(first[34])) == (None, "Y", 1)
    assert tags(first, 17, 32, 14) == tags(again, 17, 32, 14)
    venue.fault("A", "fill-first")
    assert tags(client.cancel(order), 35, 102, 39) == ("9", "0", "2")
    assert [tags(each, 11, 150) for each in client.drain()] == [(order[11], "2")]


def test_the_session_layers_faults(venue):
    with RawClient(venue) as raw:
        raw.log_on(1)
        venue.fault("A", "test-request")
        question = raw.read()
        assert question.type == "1"
        raw.send("0", 2, {112: question[112]})
        venue.fault("A", "ask-resend")
        assert tags(raw.read(), 35, 7, 16) == ("2", "1", "0")

        venue.fault("A", "garble")
        garbled = raw.ask("D", 3, {11: "a", **ORDER})
        assert not has_right_checksum(garbled.encode())
        again = raw.ask("2", 4, {7: garbled[34], 16: 0})
        assert (has_right_checksum(again.encode()), again[17], again[43]) == (
            True,
            garbled[17],
            "Y",
        )


def test_a_garbled_report_is_recovered_by_the_test_client_or_after_a_reset(venue):
    client = venue.fix("A")
    venue.fault("A", "garble")
    order = client.order("7203", "buy", 100, 2400)
    assert order[43] == "Y"
    client.drain()
    venue.fault("A", "garble")
    venue.fill(order[37])
    drop(venue, client)
    assert [tags(each, 150, 97) for each in venue.fix("A").drain()] == [("2", "Y")]


def test_silence_holds_everything_back_until_it_ends(venue):
    client = venue.fix("A")
    venue.fault("A", "silence", seconds=600)
    client.timeout = 0.2
    with pytest.raises(TimeoutError):
        client.order("7203", "buy", 100, 2400, {11: "held"})
    noted(venue, "not yet written to the socket")
    client.timeout = 10
    venue.fault("A", "silence", seconds=0.05)
    assert client.receive()[11] == "held"
    noted(venue, "all that was held back has been written")
