"""Trades as the reports need them."""

from collections.abc import Container, Iterable, Iterator

from msgspec import Struct

from jpvenue.core import events
from jpvenue.core.orders import OrderView
from jpvenue.core.policy import Fees
from jpvenue.core.reference import Participant
from jpvenue.core.units import YEN, Instant, Price
from jpvenue.journal.skimming import Kinds, Skimmed
from jpvenue.posttrade.day import Key

# Prices are in hundredths of a yen, for 100 of face.
WORTH_PER_YEN = YEN * 100
# All that `trades_among` reads.
TRADE_KINDS: Kinds = frozenset(
    {events.Traded, events.ParticipantDescribed, events.InstrumentDescribed, events.PolicyDescribed}
)


class Trade(Struct, gc=False):
    """With the participants, the instrument and the fees as they were when it was made."""

    match_id: int
    time: Instant
    key: Key
    price: Price
    quantity: int
    worth: int
    auction: int
    bilateral: bool
    buy: OrderView
    sell: OrderView
    buyer: Participant
    seller: Participant
    listed: events.InstrumentDescribed
    fees: Fees

    def sides(self, participant: str | None) -> Iterator[tuple[OrderView, Participant]]:
        """Those that a participant made or clears; or with none named, both."""
        for order, member in ((self.buy, self.buyer), (self.sell, self.seller)):
            if participant is None or participant in (member.id, clearer(member)):
                yield order, member


def clearer(participant: Participant) -> str:
    return participant.clears_through or participant.id


def trades_among(happened: Iterable[Skimmed], but: Container[int] = ()) -> Iterator[Trade]:
    """From the events of one day. `but` holds the match ids to leave out."""
    members: dict[str, Participant] = {}
    listings: dict[Key, tuple[Key, events.InstrumentDescribed]] = {}  # so that trades share a key
    fees = Fees()
    for event in happened:
        if type(event) is events.Traded and event.match_id not in but:
            buy, sell, price, quantity = event.buy, event.sell, event.price, event.quantity
            key, listed = listings[buy.market, buy.terms.symbol]
            yield Trade(
                event.match_id,
                event.time,
                key,
                price,
                quantity,
                price * quantity * listed.face,
                event.auction,
                event.bilateral,
                buy,
                sell,
                members[buy.participant],
                members[sell.participant],
                listed,
                fees,
            )
        elif type(event) is events.ParticipantDescribed:
            members[event.participant.id] = event.participant
        elif type(event) is events.InstrumentDescribed:
            key = event.instrument.market, event.instrument.symbol
            listings[key] = key, event
        elif type(event) is events.PolicyDescribed:
            fees = event.policy.fees
