"""A client that has read nothing for a while."""

import socket
from concurrent.futures import ThreadPoolExecutor

from jpvenue.protocols.soup import packets
from jpvenue.testing import OuchClient, ouch


def test_heartbeats_that_piled_up_do_not_use_up_the_timeout():
    news = ouch.SystemEvent(0, "S")
    said = packets.Accepted("2026122100", 1).encode()
    said += packets.packet(packets.SERVER_HEARTBEAT) * 60 + packets.sequenced([news.encode()])
    with (
        socket.create_server(("127.0.0.1", 0)) as server,
        OuchClient("OUCH1") as client,
        ThreadPoolExecutor(1) as thread,
    ):
        login = thread.submit(client.login, *server.getsockname())
        with server.accept()[0] as line:
            line.sendall(said)
            login.result()
            assert client.receive() == news
