"""Against a real three-node NATS cluster."""

import os
import signal

import pytest

from jpvenue.replication.entries import Assembler, records
from jpvenue.testing import Venue, VenueError
from scripts.drill.cluster import SERVER, Cluster
from scripts.drill.failover import drill
from scripts.drill.health import health, wait_for
from tests.support.strict_client import request
from tests.support.wire import ORDER, PTS, eventually, jpvenue, log_on

pytestmark = pytest.mark.skipif(SERVER is None, reason="nats-server is not on the PATH")


def test_the_failover_drill():
    faults, _ = drill(print)
    assert faults == []


def test_without_a_quorum_nothing_is_acknowledged_and_the_venue_says_why():
    with Cluster() as cluster, Venue(PTS | cluster.config) as venue:
        client, leader = venue.fix("A"), cluster.stream_leader()
        followers = [node for node in range(3) if node != leader]
        for node in followers:
            cluster.kill(node)
        client.send("D", {11: "held", **ORDER})
        wait_for(venue, status="stalled", role="primary")
        assert "no quorum" in health(venue)["reason"]
        assert "Nothing is being acknowledged" in venue.errors()
        with pytest.raises(VenueError, match="nothing can be stored"):
            venue.ctl("orders")
        client.timeout = 0.2
        with pytest.raises(TimeoutError):
            client.receive()

        cluster.start(followers[0])
        wait_for(venue, status="ok", role="primary")
        client.close()
        client.timeout = 30
        assert [message[11] for message in log_on(venue, client).drain()] == ["held"]


def test_joining_and_leaving(tmp_path):
    with Cluster() as cluster:
        paired = PTS | cluster.config
        with Venue(PTS, tmp_path / "first") as first:  # it runs alone at first
            client = first.fix("A")
            client.order("7203", "buy", 100, 2400)
            first.stop()
            first.config = first.config | cluster.config
            first.start()
            with pytest.raises(VenueError, match="fresh `jpvenue backup`"), Venue(paired):
                pass
            jpvenue("backup", tmp_path / "second", "--data", first.data, check=True)
            log_on(first, client)
            big = {1: "x" * 15_000}  # each report is stored four times, so entries pass 1 MB
            client.send_bytes(
                b"".join(client.encode("D", {11: n, **ORDER, **big}) for n in range(100))
            )
            assert len(client.drain()) == 100
            with Venue(paired, tmp_path / "second") as second:
                assert (health(second)["role"], list(second.ports)) == ("standby", ["http"])
                with pytest.raises(VenueError, match="is the standby"):
                    second.ctl("orders")
                assert (
                    "NewOrderSingle"
                    in jpvenue("logs", "--data", second.data, "--clordid", 99).stdout
                )
                own_stream = {"replication": cluster.config["replication"] | {"stream": "OTHER"}}
                with Venue(PTS | own_stream) as other:
                    assert other.ctl("orders") == []
                assert first.stop() == 0
                eventually(lambda: "fix" in second.ports)
                assert len(second.ctl("orders")) == 101
                assert log_on(second, client).drain() == []


def test_an_entry_that_its_writer_never_finished_is_dropped():
    cut_short, whole = (
        list(records("old", (4, 9), [], 5)),
        list(records("new", (4, 9), [], 5, True)),
    )
    assembler = Assembler()
    taken = [entry for record in cut_short[:-1] + whole if (entry := assembler.add(record))]
    assert len(cut_short) > 1
    assert [entry.resigned for entry in taken] == [True]


def test_an_added_session_reaches_the_standby_which_also_takes_sighup():
    with (
        Cluster() as cluster,
        Venue(PTS | cluster.config) as first,
        Venue(PTS | cluster.config) as second,
    ):
        first.ctl("add-session", "NEW", participant="P1", password="hunter-two", fix_version=4.4)
        first.ctl("remove-session", "B")
        client = first.fix("NEW", "hunter-two")
        order = client.order("7203", "buy", 100, 2400)
        client.send("V", request("book", ["7203"]))  # its answer takes a number, and is not stored
        assert client.receive().type == "W"
        os.kill(second.pid, signal.SIGHUP)
        eventually(lambda: "Reloaded" in second.errors())
        first.kill()
        eventually(lambda: "fix" in second.ports)
        with pytest.raises(ConnectionError, match="wrong password"):
            second.fix("NEW", "guess")
        assert log_on(second, client).cancel(order)[150] == "4"
        assert "B" not in [row["id"] for row in second.ctl("sessions")]
        assert not any(b"hunter-two" in path.read_bytes() for path in second.data.iterdir())
