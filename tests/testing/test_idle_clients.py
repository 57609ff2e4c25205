"""A client that has read nothing for a while."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from jpvenue.protocols.soup import packets
from jpvenue.testing import ItchClient, OuchClient, itch, ouch


@contextmanager
def having_been_sent(client, said):
    with socket.create_server(("127.0.0.1", 0)) as server, client, ThreadPoolExecutor(1) as thread:
        login = thread.submit(client.login, *server.getsockname())
        with server.accept()[0] as line:
            line.sendall(packets.Accepted("2026122100", 1).encode() + said)
            line.shutdown(socket.SHUT_WR)
            login.result()
            yield client


def test_heartbeats_that_piled_up_do_not_use_up_the_timeout():
    news = ouch.SystemEvent(0, "S")
    said = packets.packet(packets.SERVER_HEARTBEAT) * 60 + packets.sequenced([news.encode()])
    with having_been_sent(OuchClient("OUCH1"), said) as client:
        assert client.receive() == news


def test_a_poll_that_meets_the_end_of_the_day_loses_nothing():
    last = itch.SystemEvent(0, "", "C")
    said = packets.sequenced([last.encode()]) + packets.packet(packets.END_OF_SESSION)
    with having_been_sent(ItchClient("FEED1"), said) as client:
        with pytest.raises(ConnectionError, match="has ended"):
            client.poll(1)
        assert client.receive() == last
