import json
from http.client import HTTPConnection

import pytest

from jpvenue.errors import UsageError
from jpvenue.ops.verbs import VERBS
from jpvenue.testing import Venue
from tests.support.wire import PTS, log_on, noted


@pytest.fixture(scope="module")
def still():
    """For tests that change nothing."""
    with Venue(PTS) as venue:
        yield venue


def request(venue, method, path, body=None, token=True, headers=None):
    secret = (venue.data / "token").read_text() if token is True else token
    connection = HTTPConnection(venue.host, venue.ports["http"])
    given = {"Authorization": f"Bearer {secret}"} if token else {}
    connection.request(method, path, body, given | (headers or {}))
    response = connection.getresponse()
    return response.status, json.loads(response.read())


@pytest.mark.parametrize("token", [None, "wrong"])
def test_every_route_needs_the_token(still, token):
    routes = [("POST" if v.changes else "GET", f"/api/{name}") for name, v in VERBS.items()]
    for method, path in [*routes, ("GET", "/openapi.json")]:
        assert request(still, method, path, token=token)[0] == 401
    assert (still.data / "token").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize(("scheme", "status"), [("bearer ", 200), ("Basic ", 401), ("", 401)])
def test_the_token_counts_only_as_a_bearers(still, scheme, status):
    headers = {"Authorization": scheme + (still.data / "token").read_text()}
    assert request(still, "GET", "/api/status", headers=headers)[0] == status


def test_each_route_takes_one_method(still):
    assert request(still, "GET", "/api/halt") == (405, {"error": "Method Not Allowed"})
    assert request(still, "GET", "/api/hlat") == (404, {"error": "Not Found"})
    connection = HTTPConnection(still.host, still.ports["http"])
    connection.request("HEAD", "/api/status")
    response = connection.getresponse()
    assert (response.status, response.headers["Allow"]) == (405, "GET")


def test_openapi_describes_each_verb(still):
    paths = request(still, "GET", "/openapi.json")[1]["paths"]
    assert set(paths) >= {f"/api/{name}" for name in VERBS}
    body = paths["/api/base-price"]["post"]["requestBody"]["content"]["application/json"]["schema"]
    assert body["required"] == ["symbol", "price"]
    assert body["properties"]["price"]["type"] == "string"


@pytest.mark.parametrize(
    "body", ["[]", "{", "[" * 100_000, '{"symbol": {}}', b"\xff", '{"\\ud800": 1}']
)
def test_a_bad_body_is_the_callers_mistake(still, body):
    assert request(still, "POST", "/api/halt", body)[0] == 400


def test_a_body_over_the_limit_is_refused_unread(still):
    headers = {"Content-Length": str(2**20 + 1)}
    assert request(still, "POST", "/api/halt", headers=headers)[0] == 413


@pytest.mark.parametrize(
    ("verb", "arguments", "message"),
    [
        ("halt", {"symbol": "7230"}, "did you mean 7203"),
        ("halt", {"symbl": "7203"}, "did you mean symbol"),
        ("halt", {}, "a symbol or --all"),
        ("halt", {"symbol": "7203", "until": "09:00"}, "has passed"),
        ("resume", {"symbol": "7203"}, "is not halted"),
        ("bust", {"match_id": 5}, "no standing trade"),
        ("clock", {"time": "09:00"}, "never goes back"),
        ("clock", {"time": "noon"}, "such as 11:30"),
        ("cancel", {"session": "NOBODY"}, "no order-entry session"),
        ("base-price", {"symbol": "7203", "price": "0"}, "a positive price"),
        ("limits", {"symbol": "7203", "up": "100"}, "only be widened"),
        ("hours", {"market": "pts", "sessions": ["9-5"]}, "10:00-11:30"),
    ],
)
def test_refusals_say_why(still, verb, arguments, message):
    with pytest.raises(UsageError, match=message):
        still.ctl(verb, **arguments)


def test_the_verbs(venue):
    client = venue.fix("A")
    first = client.order("7203", "buy", 100, "2400.5")
    client.order("7203", "buy", 200, "2400.5")
    bids = venue.ctl("book", symbol="7203")["bids"]
    assert bids == [{"price": "2400.5", "quantity": 300, "orders": 2}]
    assert venue.ctl("cancel", order=first[37]) == {"canceled": 1}
    assert venue.ctl("cancel", participant="P1") == {"canceled": 1}
    assert venue.ctl("base-price", symbol="7203", price=99.9)["upper_limit"] == "129.9"
    assert venue.ctl("limits", symbol="7203", up=120)["upper_limit"] == "219.9"
    assert venue.ctl("short-sale", symbol="7203")["short_sale_rule"] is True
    assert venue.ctl("hours", market="pts", suspend=True)["sessions"] == []
    assert venue.ctl("instrument", symbol="7203")["phase"] == "Closed"
    venue.ctl("day", date="2026-12-22", closed=True)
    assert venue.ctl("clock", time="2026-12-22T10:00:00")["trading_day"] == "2026-12-21"
    noted(venue, "base-price symbol=7203 price=99.9")


def test_only_health_is_public(still):
    assert request(still, "GET", "/healthz", token=None)[1]["status"] == "ok"
    for path in ("/", "/?token=wrong", "/console/main.js", "/metrics"):
        assert request(still, "GET", path, token=None)[0] == 401


def test_metrics(venue):
    client = venue.fix("A")
    for side, price in (("buy", 2500), ("sell", 2500), ("buy", 9999)):
        client.order("7203", side, 100, price)
    connection = HTTPConnection(venue.host, venue.ports["http"])
    token = (venue.data / "token").read_text()
    connection.request("GET", "/metrics", headers={"Authorization": f"Bearer {token}"})
    assert set(connection.getresponse().read().decode().splitlines()) >= {
        "jpvenue_orders_accepted_total 2.0",
        "jpvenue_trades_total 1.0",
        'jpvenue_rejections_total{code="PRICE_LIMIT"} 1.0',
        'jpvenue_session_connected{session="A"} 1.0',
    }


def test_disabling_outlasts_a_restart(venue):
    client, binary = venue.fix("A"), venue.ouch("OUCH")
    for session in ("A", "OUCH"):
        assert venue.ctl("disable", session=session)["state"] == "disabled"
    assert client.receive()[58] == "Disabled by the operator"
    with pytest.raises(ConnectionError):
        binary.drain()
    venue.kill()
    venue.start()
    for connect, session in ((venue.fix, "A"), (venue.ouch, "OUCH")):
        with pytest.raises(ConnectionError):
            connect(session)
        venue.ctl("enable", session=session)
        connect(session)


@pytest.mark.parametrize("number", [2, 500])
def test_setting_sequence_numbers_loses_no_report(venue, number):
    client = venue.fix("A")
    client.order("7203", "buy", 100, 2500)
    with pytest.raises(UsageError, match="disconnect it first"):
        venue.ctl("set-sequence", session="A", next_in=number)
    assert venue.ctl("disconnect", session="A")["state"] == "disconnected"
    assert client.receive().type == "5"
    venue.fix("B").order("7203", "sell", 100, 2500)
    venue.ctl("set-sequence", session="A", next_in=number, next_out=number)
    client.next_out, client.next_in = number, min(number, client.next_in)
    assert [m[150] for m in log_on(venue, client).drain()] == ["2"]
    assert client.next_in > number


def test_what_is_added_while_running_outlasts_a_restart(venue):
    venue.ctl("add-participant", id="P3", clears_through="P1")
    venue.ctl("add-instrument", symbol="0001", reference_price=100, liquidity=True)
    venue.kill()
    venue.start()
    assert "P3" in [row["id"] for row in venue.ctl("participants")]
    client = venue.fix("A")
    client.order("0001", "buy", 100, 101)
    assert client.receive()[31] == "100.1"
