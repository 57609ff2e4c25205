"""ITCH's messages. Prices are in tenths of a yen for equities, and hundredths for tokens."""

from jpvenue.protocols.binary import U32, U64, Catalog, Char, Message, Text4, Text12, Text20

__all__ = [
    "NO_PRICE",
    "Added",
    "Deleted",
    "Directory",
    "EndOfSnapshot",
    "Executed",
    "ExecutedAtPrice",
    "IndicativePrice",
    "Message",
    "Phase",
    "Replaced",
    "Seconds",
    "ShortSaleRule",
    "SystemEvent",
    "Tick",
    "TokenDirectory",
    "TradingState",
]

NO_PRICE = 0x7FFF_FFFF


class Seconds(Message, frozen=True):
    type = b"T"
    seconds: U32


class EndOfSnapshot(Message, frozen=True):
    type = b"G"
    sequence: U64


class _Timed(Message, frozen=True):
    nanoseconds: U32


class SystemEvent(_Timed, frozen=True):
    type = b"S"
    group: Text4
    code: Char


class Tick(_Timed, frozen=True):
    type = b"L"
    table: U32
    tick: U32
    start: U32


class Directory(_Timed, frozen=True):
    type = b"R"
    book: Text4
    isin: Text12
    group: Text4
    lot: U32
    table: U32
    decimals: U32
    upper_limit: U32
    lower_limit: U32


class TokenDirectory(_Timed, frozen=True):
    type = b"R"
    book: Text4
    isin: Text12
    symbol: Text12
    group: Text4
    lot: U32
    table: U32
    decimals: U32
    upper_limit: U32
    lower_limit: U32
    market_orders_barred: Char
    attention: Char
    termination: Char


class TradingState(_Timed, frozen=True):
    type = b"H"
    book: Text4
    group: Text4
    state: Char


class ShortSaleRule(_Timed, frozen=True):
    type = b"Y"
    book: Text4
    group: Text4
    state: Char


class Added(_Timed, frozen=True):
    type = b"A"
    order_number: U64
    side: Char
    quantity: U32
    book: Text4
    group: Text4
    price: U32


class Executed(_Timed, frozen=True):
    type = b"E"
    order_number: U64
    quantity: U32
    match_number: U64


class ExecutedAtPrice(_Timed, frozen=True):
    type = b"C"
    order_number: U64
    quantity: U32
    match_number: U64
    price: U32
    printable: Char


class Deleted(_Timed, frozen=True):
    type = b"D"
    order_number: U64


class Replaced(_Timed, frozen=True):
    type = b"U"
    old_order_number: U64
    order_number: U64
    quantity: U32
    price: U32


class Phase(_Timed, frozen=True):
    type = b"O"
    book: Text4
    name: Text20


class IndicativePrice(_Timed, frozen=True):
    type = b"Z"
    book: Text4
    price: U32


_BOTH = (Seconds, SystemEvent, Tick, TradingState, Added, Deleted, Replaced)
EQUITIES: Catalog[Message] = Catalog([*_BOTH, Directory, ShortSaleRule, Executed, EndOfSnapshot])
TOKENS: Catalog[Message] = Catalog(
    [*_BOTH, TokenDirectory, ExecutedAtPrice, Phase, IndicativePrice]
)
