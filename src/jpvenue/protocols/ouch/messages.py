"""OUCH's messages. Prices are in tenths of a yen; times, in nanoseconds after Japan midnight."""

from jpvenue.protocols.binary import U32, U64, Catalog, Char, Message, Text4, Text10
from jpvenue.protocols.book_ids import GROUP

__all__ = [
    "DAY",
    "IMMEDIATE",
    "Accepted",
    "Cancel",
    "Canceled",
    "Enter",
    "Executed",
    "Message",
    "Rejected",
    "Replace",
    "Replaced",
    "SelfTradeCanceled",
    "SystemEvent",
]

IMMEDIATE, DAY = 0, 99999


class Enter(Message, frozen=True):
    type = b"O"
    token: U32
    reference: Text10 = ""
    side: Char = "B"
    quantity: U32 = 0
    book: Text4 = ""
    group: Text4 = GROUP
    price: U32 = 0
    time_in_force: U32 = DAY
    firm: U32 = 0
    display: Char = ""
    capacity: Char = "A"
    minimum: U32 = 0
    classification: Char = "1"
    cash_margin: Char = "1"


class Replace(Message, frozen=True):
    type = b"U"
    old_token: U32
    token: U32
    quantity: U32
    price: U32
    time_in_force: U32 = DAY
    display: Char = ""
    minimum: U32 = 0


class Cancel(Message, frozen=True):
    type = b"X"
    token: U32
    quantity: U32 = 0


class SystemEvent(Message, frozen=True):
    type = b"S"
    time: U64
    code: Char


class Accepted(Message, frozen=True):
    type = b"A"
    time: U64
    token: U32
    reference: Text10
    side: Char
    quantity: U32
    book: Text4
    group: Text4
    price: U32
    time_in_force: U32
    firm: U32
    display: Char
    capacity: Char
    order_number: U64
    minimum: U32
    state: Char
    classification: Char
    cash_margin: Char


class Replaced(Message, frozen=True):
    type = b"U"
    time: U64
    token: U32
    side: Char
    quantity: U32
    book: Text4
    group: Text4
    price: U32
    time_in_force: U32
    display: Char
    order_number: U64
    minimum: U32
    state: Char
    old_token: U32


class Canceled(Message, frozen=True):
    type = b"C"
    time: U64
    token: U32
    quantity: U32
    reason: Char


class SelfTradeCanceled(Message, frozen=True):
    type = b"D"
    time: U64
    token: U32
    quantity: U32
    reason: Char
    prevented: U32
    price: U32
    liquidity: Char


class Executed(Message, frozen=True):
    type = b"E"
    time: U64
    token: U32
    quantity: U32
    price: U32
    liquidity: Char
    match_number: U64


class Rejected(Message, frozen=True):
    type = b"J"
    time: U64
    token: U32
    reason: Char


INBOUND: Catalog[Message] = Catalog([Enter, Replace, Cancel])
OUTBOUND: Catalog[Message] = Catalog(
    [SystemEvent, Accepted, Replaced, Canceled, SelfTradeCanceled, Executed, Rejected]
)
