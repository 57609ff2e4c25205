"""Draws each kind of message from a venue, and prints the types that pass a dictionary."""

import sys
from pathlib import Path
from types import SimpleNamespace

from jpvenue.demo.initiators import Initiators
from jpvenue.ops import client, endpoints
from tests.support.wire import ORDER

data, session, dictionary = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
where = endpoints.find(data)
venue = SimpleNamespace(comp_id=where.comp_id, host=where.host, ports=where.ports)
initiators = Initiators(venue, [session, "B"], {session: dictionary})
rich = {18: "6 x", 544: 2, 8214: 1, 8060: 3, 1: "acct", 109: "id", 22: 4, 48: "JP3633400001"}
heard = []
for who, kind, body in (
    (session, "D", {11: "a", **ORDER, 38: 300, **rich}),
    ("B", "D", {11: "s", **ORDER, 54: 2}),
    (session, "G", {11: "b", 41: "a", **ORDER, 38: 400}),
    (session, "D", {11: "ioc", **ORDER, 59: 3, 110: 100}),
    (session, "D", {11: "limit", **ORDER, 44: 3100}),
    (session, "D", {11: "odd", **ORDER, 59: 7, 38: "x"}),
    (session, "G", {11: "c", 41: "b", **ORDER, 44: 3100}),
    (session, "F", {11: "a", 41: "b"}),
    (session, "H", {11: "b", 55: "7203", 54: 1}),
    (session, "H", {11: "unknown", 55: "7203", 54: 1}),
    (session, "E", {}),
    (session, "D", {11: "cash", **ORDER}),
):
    initiators.send(who, kind, body)
    heard += initiators.collect(who)
client.call(data, "bust", {"match_id": 1})
client.call(data, "margin-ban", {"symbol": "7203", "ban": "buys"})
client.call(data, "clock", {"time": "16:00"})
heard += initiators.collect()
initiators.close()
print(*(message["35"] for who, message in heard if who == session))
