"""A FIX client that does as the standard says and no more, on a line that a test can spoil."""

import time
from collections import Counter

import simplefix

from jpvenue.protocols.fix.timestamps import timestamp
from tests.support.wire import ORDER

BODIES = {
    "0": {},
    "1": {112: "probe"},
    "2": {7: 1, 16: 1},
    "3": {45: 1},
    "4": {123: "Y"},
    "5": {},
    "A": {98: 0, 108: 30},
    "D": ORDER,
    "F": {41: "none"},
    "G": {41: "none", **ORDER},
    "H": {},
    "j": {372: "h", 380: 3},
    "V": {},
}
REQUESTS = "DFGH"


def frame(kind, number, body=(), sender="A", begin_string="FIX.4.2"):
    message = simplefix.FixMessage()
    header = {8: begin_string, 35: kind, 49: sender, 56: "VENUE", 34: number}
    for tag, value in {**header, 52: timestamp(time.time_ns()), **dict(body)}.items():
        message.append_pair(tag, value)
    return message.encode()


class ModelClient:
    def __init__(self):
        self.wire = None
        self.reports = Counter()  # by ExecID, each time that one reached the application
        self.lost = set()  # the ExecIDs that the line lost after the venue wrote them
        self.excused = set()  # those of them that a reset then put out of reach
        self.losing = 0  # how many more of the venue's messages the line will lose
        self.start_again()

    @property
    def is_connected(self):
        return self.wire is not None and self.wire.is_open

    def start_again(self):
        self.next_out = self.next_in = 1
        self.sent, self._early = {}, {}
        self.excused |= self.lost

    def number(self, kind, body=()):
        """Give a message its number and keep it, whether or not it then arrives."""
        number, body = self.next_out, {**BODIES[kind], **dict(body)}
        if kind == "4":
            body[36] = number + 1
        self.next_out += 1
        self.sent[number] = (kind, body, timestamp(time.time_ns()))
        return frame(kind, number, {52: self.sent[number][2], **body})

    def again(self, number):
        kind, body, first_sent = self.sent[number]
        if kind not in REQUESTS:
            kind, body = "4", {123: "Y", 36: number + 1}
        return frame(kind, number, {43: "Y", 122: first_sent, **body})

    def send(self, data):
        if self.is_connected:
            self.wire.send(data)
            self.listen()

    def log_on(self, wire, body=()):
        """Returns the answer."""
        self.wire, self.losing = wire, 0
        wire.send(self.number("A", body))
        answers = wire.read()
        if answers and answers[0].type == "A":
            self._has_asked = 789 in body
            self._take(answers)
            self.listen()
        return answers[0] if answers else None

    def hang_up(self):
        self._lose(self._early.values())
        self._early = {}
        if self.wire is not None:
            self._lose(self.wire.read())
            if self.wire.is_open:
                self.wire.cut()
            self.wire = None

    def listen(self):
        while self.wire is not None and (messages := self.wire.read()):
            self._take(messages)
        if not self.is_connected:
            self.hang_up()

    def ask_again(self):
        if self._early:
            self.send(self.number("2", {7: self.next_in, 16: 0}))

    def _lose(self, messages):
        self.lost |= {message[17] for message in messages if message.type == "8"}

    def _take(self, messages):
        replies = b""
        for message in messages:
            if self.losing:
                self.losing -= 1
                self._lose([message])
            else:
                replies += self._sequence(message)
        if replies and self.is_connected:
            self.wire.send(replies)

    def _sequence(self, message):
        number, replies = int(message[34]), b""
        if number < self.next_in:
            assert message.get(43) == "Y", f"expected {self.next_in}, but got {message}"
            return replies
        if message.type == "2":
            replies += b"".join(map(self.again, range(int(message[7]), self.next_out)))
        elif message.type == "1":
            replies += self.number("0", {112: message[112]})
        if number > self.next_in and not self._has_asked:
            self._has_asked = True
            replies += self.number("2", {7: self.next_in, 16: 0})
        if message.type == "4" or number not in self._early:
            self._early[number] = message
        while (due := self._early.pop(self.next_in, None)) is not None:
            self.next_in = int(due[36]) if due.type == "4" else self.next_in + 1
            self.reports.update([due[17]] if due.type == "8" else [])
        self._early = {n: early for n, early in self._early.items() if n > self.next_in}
        self._has_asked &= bool(self._early)
        return replies
