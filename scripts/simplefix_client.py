"""Sells and buys 100 shares over a plain socket, and prints the reports. Copy it and change it.

jpvenue serve
python scripts/simplefix_client.py [PORT]
"""

import itertools
import socket
import sys
import uuid

import simplefix

port = int(sys.argv[1]) if sys.argv[1:] else 9878
try:
    line = socket.create_connection(("127.0.0.1", port), 10)
except ConnectionRefusedError:
    sys.exit(f"Nothing listens on 127.0.0.1:{port}. Start the venue with `jpvenue serve`.")
numbers, parser = itertools.count(1), simplefix.FixParser()


def send(kind: str, tags: dict[int, object]) -> None:
    message = simplefix.FixMessage()
    for tag, value in {8: "FIX.4.2", 35: kind, 49: "BROKER1", 56: "VENUE"}.items():
        message.append_pair(tag, value, header=True)
    message.append_pair(34, next(numbers), header=True)
    message.append_utc_timestamp(52, header=True)
    for tag, value in tags.items():
        message.append_pair(tag, value)
    line.sendall(message.encode())


def print_until(kind: bytes) -> None:
    while True:
        while (message := parser.get_message()) is None:
            parser.append_buffer(line.recv(4096) or sys.exit("The venue closed the connection."))
        print(message)
        if message.message_type == kind:
            return


send("A", {98: 0, 108: 30, 141: "Y"})  # Logon, starting both sequence numbers at 1
print_until(b"A")
for side in (2, 1):  # sell, then buy
    send("D", {11: uuid.uuid4().hex, 21: 1, 55: "7203", 54: side, 38: 100, 40: 2, 44: 2500})
send("5", {})  # Logout
print_until(b"5")
