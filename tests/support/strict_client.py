"""A client on a rig's wire, for which QuickFIX validates every message that arrives."""

import itertools
from functools import cache

import quickfix

from jpvenue.protocols.fix.profiles import TRANSPORT_DICTIONARY
from jpvenue.testing import FixClient
from tests.support.wire import ORDER, stock_dictionaries

VERSIONS = ["4.2", "4.4", "5.0SP2"]
LATER = VERSIONS[1:]


@cache
def loaded(path):
    return quickfix.DataDictionary(str(path))


class StrictClient:
    """A `plain` session is held to the stock dictionary, and any other to the venue's own."""

    def __init__(self, rig, name, numbers=None, reset=True):
        self.session = next(each for each in rig.settings.config.sessions if each.id == name)
        self.wire, self._names = rig.connect(), itertools.count(1)
        self._rig, version = rig, self.session.fix_version
        self.encoder = FixClient(name, fix_version=version)
        self.encoder.next_out = numbers or 1
        paths = stock_dictionaries(version)
        if self.session.dialect != "plain":
            own = self.session.profile.dictionary
            paths = own, TRANSPORT_DICTIONARY if version == "5.0SP2" else own
        self._application, self._transport = map(loaded, paths)
        logon = {98: 0, 108: 0, 141: "Y" if reset else None}
        self.greeting = self.ask("A", logon | {1137: 9 if version == "5.0SP2" else None})

    def send(self, kind, body=None):
        self.wire.send(self.encoder.encode(kind, body))

    def ask(self, kind, body=None):
        self.send(kind, body)
        return self.read()

    def order(self, body=()):
        return self.ask("D", {11: f"o{next(self._names)}", **ORDER, **dict(body)})

    def read(self):
        """All that has come, up to the answer to a TestRequest."""
        self.send("1", {112: "all"})
        messages = []
        for _ in range(10_000):  # a resend takes many turns, and a subscriber may have to wait
            messages += self.arrived()
            if not self.wire.is_open or any(each.get(112) == "all" for each in messages):
                return [each for each in messages if each.get(112) != "all"]
            self._rig.idle()
        raise AssertionError(f"the TestRequest had no answer, after {messages}")

    def arrived(self):
        messages = self.wire.read()
        for each in messages:
            is_admin = each.type in ("0", "1", "2", "3", "4", "5", "A")
            body = self._transport if is_admin else self._application
            parsed = quickfix.Message(each.encode().decode(), self._transport, body, True)
            quickfix.DataDictionary.validate(parsed, self._transport, body)
        return messages


class Depth:
    """Books, rebuilt from W and X as the standard says."""

    def __init__(self):
        self.books, self.trades = {}, {}

    def take(self, messages):
        for message in messages:
            if message.type == "W":
                self.books[message[55]] = {
                    place(entry): size(entry) for entry in message.group(268) if entry[269] != "2"
                }
            elif message.type == "X":
                for entry in message.group(268):
                    self._change(entry)
        return self

    def _change(self, entry):
        is_trade = entry[269] == "2"
        table, key = (
            (self.trades, entry[278]) if is_trade else (self.books[entry[55]], place(entry))
        )
        assert (key in table) == (entry[279] != "0"), entry
        if entry[279] == "2":
            del table[key]
        else:
            table[key] = (entry[270], int(entry[271])) if is_trade else size(entry)


def place(entry):
    kind = {"0": "bid", "1": "offer", "4": "indicative", "Q": "indicative"}[entry[269]]
    return kind, None if entry.get(270, "0") == "0" else entry[270]


def size(entry):
    return int(entry[271])


def request(name, symbols, mode=1, depth=0, types="012", more=()):
    return {262: name, 263: mode, 264: depth, **dict(more)} | {
        267: [{269: each} for each in types],
        146: [{55: each} for each in symbols],
    }
