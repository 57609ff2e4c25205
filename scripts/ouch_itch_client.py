"""Trades over OUCH, and prints what ITCH makes of it. Copy it and change it.

jpvenue serve
python scripts/ouch_itch_client.py [OUCH_PORT ITCH_PORT]
"""

import sys

from jpvenue.testing import ItchClient, OuchClient

ouch_port, itch_port = map(int, sys.argv[1:] or (9879, 9880))
with OuchClient("OUCH1", "secret") as trader, ItchClient("FEED1", "secret") as feed:
    try:
        feed.login("127.0.0.1", itch_port, sequence=0)  # from now
    except ConnectionRefusedError:
        sys.exit(f"Nothing listens on 127.0.0.1:{itch_port}. Start the venue with `jpvenue serve`.")
    trader.login("127.0.0.1", ouch_port)  # from the start of the day
    trader.drain()  # which tells the client its highest token so far
    print("OUCH", trader.order("4755", "sell", 300, 900))
    print("OUCH", trader.order("4755", "buy", 100, 900))
    for reply in trader.drain():
        print("OUCH", reply)
    for message in feed.drain():
        print("ITCH", message)
