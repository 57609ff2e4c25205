"""Buys 100 shares through a QuickFIX initiator, and prints the reports. Copy it and change it.

jpvenue init my-venue
jpvenue serve --config my-venue/venue.yaml
python scripts/quickfix_initiator.py my-venue/initiator.cfg
"""

import contextlib
import os
import queue
import sys
import uuid

import quickfix as fix


class Broker(fix.Application):
    def __init__(self) -> None:
        super().__init__()
        self.reports: queue.Queue[str] = queue.Queue()

    def onLogon(self, session: fix.SessionID) -> None:
        if session.getSenderCompID().getValue() != "BROKER1":
            return
        order = fix.Message()
        order.getHeader().setField(fix.MsgType("D"))
        order.setField(fix.TransactTime())
        # ClOrdID, automated handling, symbol, buy, quantity, limit order, price
        tags = {11: uuid.uuid4().hex, 21: "1", 55: "7203", 54: "1", 38: "100", 40: "2", 44: "2500"}
        for tag, value in tags.items():
            order.setField(tag, value)
        fix.Session.sendToTarget(order, session)

    def fromApp(self, message: fix.Message, session: fix.SessionID) -> None:
        is_ours = session.getSenderCompID().getValue() == "BROKER1"  # the config has others too
        if is_ours and message.getHeader().getField(35) != "h":  # not the market's status
            self.reports.put(message.toString().replace("\x01", "|"))

    def ignore(self, *arguments: object) -> None:
        pass

    onCreate = onLogout = toAdmin = fromAdmin = toApp = ignore


if len(sys.argv) != 2 or not os.path.isfile(sys.argv[1]):
    sys.exit(__doc__)
settings, broker = fix.SessionSettings(sys.argv[1]), Broker()
# Not SocketInitiator: in the quickfix-tls wheel, that never reconnects after the venue's Logout.
initiator = fix.ThreadedSocketInitiator(broker, fix.FileStoreFactory(settings), settings)
initiator.start()
heard = 0
with contextlib.suppress(queue.Empty):
    while True:
        print(broker.reports.get(timeout=0.5 if heard else 10))
        heard += 1
initiator.stop()
if not heard:
    sys.exit("No report came. Is `jpvenue serve` running? `jpvenue logs` shows a refused logon.")
