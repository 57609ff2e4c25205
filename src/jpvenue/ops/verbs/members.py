"""Verbs that add reference data while the venue runs. What they add outlasts a restart."""

from typing import Any

import msgspec

from jpvenue.core import commands
from jpvenue.core.reference import Instrument, Participant
from jpvenue.errors import UsageError
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import verb

_add = verb("Reference data")


@_add
async def add_instrument(desk: Desk, instrument: Instrument) -> Any:
    """List an instrument. The options are the config's keys."""
    symbol, market = instrument.symbol, desk.market(instrument.market)
    if symbol in desk.engine.markets[market].listings:
        raise UsageError(f"{symbol} is listed on {market} already")
    await desk.perform(commands.ListInstrument(instrument))
    return await desk.read(desk.listing(symbol, market).summary)


@_add
async def add_participant(desk: Desk, participant: Participant) -> Any:
    """Admit a participant. The options are the config's keys."""
    if participant.id in desk.engine.ledger.participants:
        raise UsageError(f"{participant.id} is a participant already")
    await desk.perform(commands.AdmitParticipant(participant))
    return msgspec.to_builtins(participant)


@verb("Reference data", changes=False)
async def participants(desk: Desk) -> Any:
    """List the participants."""
    return await desk.read(lambda: msgspec.to_builtins([*desk.engine.ledger.participants.values()]))
