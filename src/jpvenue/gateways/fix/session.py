"""One FIX session: acts on what QuickFIX made of the client's messages."""

from jpvenue.config.schema import Session
from jpvenue.core.commands import CancelOrders
from jpvenue.core.problems import Problem
from jpvenue.errors import UsageError
from jpvenue.gateways.fix.acceptor import Notice
from jpvenue.gateways.fix.outbound import Outbound
from jpvenue.gateways.net.connection import Connection
from jpvenue.gateways.net.throttle import Throttle
from jpvenue.protocols.fix import reports
from jpvenue.protocols.fix.codec import SESSION_TYPES, fields, pairs
from jpvenue.protocols.fix.requests import REQUEST_TYPES, Unanswerable, to_command
from jpvenue.protocols.text import printable

_ENVELOPE = frozenset(["8", "9", "35", "34", "49", "52", "56", "10"])
_UNSUPPORTED_MESSAGE_TYPE = 3


class FixSession:
    def __init__(self, config: Session, out: Outbound, throttle: Throttle) -> None:
        self.config = config
        self.out = out
        self.plain = config.dialect == "plain"
        self.connection: Connection | None = None  # from the admission of its Logon
        self.logged_on = False
        self._sequencer = out.sequencer
        self.throttle = throttle

    def handle(self, connection: Connection, notices: list[Notice], next_in: int) -> None:
        position = self.out.position
        epoch, allowed = position.epoch, self.throttle.allowance(len(notices))
        for count, (kind, text) in enumerate(notices):
            if kind == "request":
                self._request(fields(text), None if count < allowed else self.throttle.problem)
            elif kind == "heard":
                self._heard(connection, fields(text))
            else:
                self.reply(connection, text)
        # A refused Logon leaves the numbers alone, even if it made QuickFIX reset its own.
        if self.logged_on and (next_in >= position.next_in or position.epoch != epoch):
            position.next_in = next_in
            self._sequencer.touch(self.out)

    def reply(self, connection: Connection, text: str) -> None:
        """Send a session message of QuickFIX's, under the venue's own number."""
        message = fields(text)
        kind = message["35"]
        if kind == "4":
            return  # its store is empty, so it would skip everything; `_heard` resends instead
        if kind == "3" and message.get("372", "0") not in SESSION_TYPES | self._accepted_types():
            self._reject_type(message["372"], message.get("45", "0"))
            return
        if kind == "A" and message.get("141") == "Y":
            self.out.renumber()
        body = (f"{tag}={printable(v)}\x01" for tag, v in pairs(text) if v and tag not in _ENVELOPE)
        if kind == "5":
            self.log_out(connection, "".join(body))
            self.out.note(f"sent Logout: {message.get('58', 'in reply to its own')}")
            return
        if kind == "A":
            self.out.attach(connection)
        self.out.post(kind, "".join(body))
        if kind == "A":
            self._welcome(connection, reset=message.get("141") == "Y")
        elif kind == "2":
            self.out.note(f"gap: asked the client to resend from {message['7']}")
        elif kind == "1":
            self.out.note("the client is silent: sent a TestRequest")

    def log_out(self, connection: Connection, body: str) -> None:
        """A client discards what comes before the Logon or after the Logout, so nothing may."""
        self.out.attach(connection)
        self.out.post("5", body)
        self.out.attach(None)
        self.out.then(lambda: connection.abort_soon("it did not answer the Logout"))

    def disconnect(self, connection: Connection, reason: str) -> None:
        """The connection is over, or is to be."""
        if connection is not self.connection:
            return
        connection.stop_listening(reason)
        self.out.note(f"disconnected: {reason}")
        self.out.then(lambda: connection.close(reason))
        self.out.attach(None)
        self._sequencer.touch(self.out)
        was_logged_on, self.connection, self.logged_on = self.logged_on, None, False
        if was_logged_on:
            self.cancel_if_asked()

    def cancel_if_asked(self) -> None:
        blotter = self._sequencer.engine.ledger.blotters.get(self.config.id)
        if self.config.cancel_on_disconnect and blotter is not None and blotter.open:
            self._sequencer.execute(CancelOrders("disconnect", session=self.config.id))

    def set_numbers(self, next_in: int | None, next_out: int | None) -> None:
        if self.connection is not None:
            raise UsageError(f"{self.config.id} is connected; disconnect it first")
        position = self.out.position
        position.next_in = next_in or position.next_in
        if next_out is not None and next_out < position.next_out:
            self.out.renumber(next_out)
        else:
            self.out.skip_to(next_out or position.next_out)

    def start_day(self) -> None:
        if self.connection is not None:
            if self.logged_on:
                self.log_out(
                    self.connection, "58=A new trading day: sequence numbers start again at 1\x01"
                )
            self.disconnect(self.connection, "the trading day rolled")
        self.out.renumber()
        self.out.position.next_in = 1

    def _welcome(self, connection: Connection, reset: bool) -> None:
        self.logged_on = True
        self.out.note(
            f"logged on from {connection.address}" + (", resetting numbers" if reset else "")
        )
        if self.config.enters_orders:
            market = self._sequencer.engine.markets[self.config.market]
            self.out.post("h", reports.session_status(market.status()))
        if self.out.owes_earlier_reports():
            self._sequencer.submit_long(self.out.redeliver())

    def _heard(self, connection: Connection, message: dict[str, str]) -> None:
        kind = message["35"]
        if kind == "2":
            first, last = int(message["7"]), int(message["16"])
            self.out.note(f"resend: the client asked for {first} to {last or 'the end'}")
            self.out.resend(connection, first, last)
        elif kind == "3":
            self.out.note(f"the client rejected message {message['45']}: {message.get('58', '')}")
        elif kind == "4":
            self.out.note(f"the client moved its sequence number to {message['36']}")
        elif kind == "5":
            connection.ending = connection.ending or "the client logged out"

    def _accepted_types(self) -> frozenset[str]:
        return REQUEST_TYPES if self.config.enters_orders else frozenset()

    def _request(self, message: dict[str, str], fault: Problem | None) -> None:
        kind = message["35"]
        if kind not in self._accepted_types():
            self._reject_type(kind, message["34"])
            return
        if kind == "D" and self.throttle.injected:
            fault = self.throttle.take_injected()
        try:
            command = to_command(message, self.config.id, self.config.capacity, fault)
        except Unanswerable as error:
            self.out.post(
                "3",
                f"45={message['34']}\x01371={error.tag}\x01372={kind}\x01373={error.reason}\x01"
                f"58={error.text}\x01",
            )
        else:
            self._sequencer.execute(command)

    def _reject_type(self, kind: str, number: str) -> None:
        kind = printable(kind) or "?"
        why = "only D, F, G and H are taken" if self.config.enters_orders else "it is read-only"
        self.out.post(
            "j",
            f"45={number}\x01372={kind}\x01380={_UNSUPPORTED_MESSAGE_TYPE}\x01"
            f"58=UNSUPPORTED: 35={kind} on this session: {why}\x01",
        )
