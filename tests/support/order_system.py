"""An order system on someone else's engine, run on an initiator config and otherwise left alone.

python -m tests.support.order_system quickfix|fixcore CONFIG [BEGIN_STRING SENDER]

Each line of its input is a request's fields as JSON, by default an order's; a list is a group. It
prints {} for each, and each message that reaches it or that its engine rejects.
"""

import asyncio
import json
import os
import sys
from contextlib import suppress

SESSION = (*(sys.argv[3:] or ("FIX.4.2", "BROKER1")), "VENUE")


def say(fields):
    os.write(1, json.dumps(fields).encode() + b"\n")  # in one piece, from whichever thread


def show(sender, text):
    if sender == SESSION[1]:
        say(dict(field.split("=", 1) for field in text.split("\x01")[:-1]) | {"text": text})


def quickfix(path):
    import quickfix as fix

    class Printer(fix.Application):
        def fromApp(self, message, session):
            show(session.getSenderCompID().getValue(), message.toString())

        def toAdmin(self, message, session):
            if message.getHeader().getField(35) == "3":
                self.fromApp(message, session)

        def ignore(self, *arguments):
            pass

        onCreate = onLogon = onLogout = fromAdmin = toApp = ignore

    def filled(message, fields):
        for tag, value in fields.items():
            if not isinstance(value, list):
                message.setField(int(tag), str(value))
            for entry in value if isinstance(value, list) else ():
                message.addGroup(filled(fix.Group(int(tag), int(next(iter(entry)))), entry))
        return message

    settings, printer = fix.SessionSettings(path), Printer()
    initiator = fix.ThreadedSocketInitiator(printer, fix.FileStoreFactory(settings), settings)
    initiator.start()
    for line in sys.stdin:
        order, fields = fix.Message(), json.loads(line)
        order.getHeader().setField(fix.MsgType(fields.pop("35", "D")))
        fix.Session.sendToTarget(filled(order, fields), fix.SessionID(*SESSION))
        say({})


async def fixcore(path):
    from fixcore import Application, SessionID
    from fixcore.message import Group
    from fixcore.message.message import Message
    from fixcore.session.session_settings import SessionSettings
    from fixcore.transport.initiator import SocketInitiator

    class Printer(Application):
        def from_app(self, message, session_id):
            show(session_id.sender_comp_id, message.encode().decode())

        def to_admin(self, message, session_id):
            if message.msg_type == "3":
                self.from_app(message, session_id)

    async def send_in_turn(session):
        """Unlike QuickFIX, it takes nothing while it is away."""
        while True:
            order = await orders.get()
            while not session.is_logged_on:
                await asyncio.sleep(0.01)
            with suppress(ConnectionError):  # it is stored by then, and will be resent
                await session.send_app(order)

    orders = asyncio.Queue()
    async with SocketInitiator(SessionSettings.from_file(path), Printer()) as initiator:
        sender = asyncio.create_task(send_in_turn(initiator.sessions[SessionID(*SESSION)]))
        while line := await asyncio.to_thread(sys.stdin.readline):
            order, fields = Message(), json.loads(line)
            order.header.set(35, fields.pop("35", "D"))
            for tag, value in fields.items():
                if not isinstance(value, list):
                    order[int(tag)] = str(value)
                for entry in value if isinstance(value, list) else ():
                    order.add_group(int(tag), group := Group())
                    for member, text in entry.items():
                        group.set_field(int(member), str(text))
            orders.put_nowait(order)
            say({})
        sender.cancel()


if __name__ == "__main__":
    engine, path = sys.argv[1:3]
    quickfix(path) if engine == "quickfix" else asyncio.run(fixcore(path))
