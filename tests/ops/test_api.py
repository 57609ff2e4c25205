import json
from http.client import HTTPConnection

import pytest

from jpvenue.errors import UsageError
from jpvenue.ops.verbs import VERBS
from jpvenue.testing import Venue
from tests.support.wire import PTS, noted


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
