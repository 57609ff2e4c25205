"""An engine for the requests that a parser lets through."""

import msgspec

from jpvenue.core import commands, events
from jpvenue.core.engine import Engine
from jpvenue.core.reference import Instrument, Participant, Trader
from jpvenue.journal.records import Step
from jpvenue.markets import new_engine
from jpvenue.protocols.fix import codec
from jpvenue.protocols.fix import replies as fix_replies
from jpvenue.protocols.fix.profiles import every_profile
from jpvenue.protocols.fix.reports import Report
from jpvenue.protocols.fix.translation import translated

NOW = 1_797_814_800 * 10**9  # 10:00 on a business day
_PROFILES = every_profile()


def engine_for(market: str) -> Engine:
    engine = new_engine()
    for command in (
        commands.AdmitParticipant(Participant("P", margin=True)),
        commands.AdmitTrader(Trader("S", "P", market)),
        commands.ListInstrument(Instrument("7203", market, 250_000)),
    ):
        engine.execute(command, NOW)
    return engine


def execute(engine: Engine, command: commands.Command) -> list[events.Event]:
    """Whatever the engine is told, the journal must be able to store and read back."""
    step = Step(NOW, command, engine.execute(command, NOW))
    assert msgspec.msgpack.decode(msgspec.msgpack.encode(step), type=Step) == step
    for event in step.events:
        reports: list[Report] = [report for _, report in fix_replies.executions(event)]
        if isinstance(event, events.ChangeRejected):
            reports.append(fix_replies.cancel_reject(event))
        if isinstance(event, events.MassCancelAnswered):
            reports.append(fix_replies.mass_cancel_report(event))
        for report in reports:
            check_encoding(report)
    return step.events


def check_encoding(report: object) -> None:
    """In every profile that has it, and as the others would send it on."""
    for profile in _PROFILES:
        if (layout := profile.layouts.get(type(report))) is not None:
            body, begin_string = layout.encode(report), profile.version.begin_string
            body += translated(_PROFILES[len(body) % 6], begin_string, layout.type, body) or ""
            for tag, value in codec.pairs(body):
                assert (tag.isdigit(), bool(value), value.isascii(), value.isprintable()) == (
                    True,
                ) * 4
