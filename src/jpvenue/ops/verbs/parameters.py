"""Parameters that many verbs share."""

from typing import Annotated

from msgspec import Meta

from jpvenue.core import reference
from jpvenue.core.units import Price
from jpvenue.errors import UsageError
from jpvenue.ops.verb import doc

Symbol = Annotated[reference.Symbol, doc("The instrument.")]
Market = Annotated[reference.MarketName | None, doc("The market, where the symbol is on two.")]
NextDay = Annotated[bool, doc("From the next business day, not now.")]
Off = Annotated[bool, doc("Lift it.")]
Limit = Annotated[reference.Count, doc("At most this many rows.")]
Offset = Annotated[int, Meta(ge=0, le=10**9), doc("Leave out this many rows first.")]
SessionId = Annotated[reference.Name, doc("The session's id.")]
Withdraw = Annotated[bool, doc("Withdraw what was declared for that record date.")]


def amount_or_nought(amount: Price | None, off: bool) -> Price:
    if off == (amount is not None):
        raise UsageError("give an amount, or --off, but not both")
    return amount or 0
