"""Verbs for sessions."""

from typing import Annotated, Any

from msgspec import Meta

from jpvenue.config.schema import Session
from jpvenue.errors import UsageError
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.parameters import SessionId

_control = verb("Sessions")
_Number = Annotated[int, Meta(ge=1, le=999_999_999)]


@verb("Sessions", changes=False)
async def sessions(desk: Desk) -> Any:
    """List the sessions, with their state and sequence numbers."""
    return await desk.read(lambda: [desk.gateways.describe(s) for s in desk.config.sessions])


@verb("Sessions", changes=False)
async def session(desk: Desk, session: SessionId) -> Any:
    """Show one session, with the settings that its client must suit."""
    found = desk.session(session)
    application = desk.gateways.fix.applications.get(session)
    blotter = desk.engine.ledger.blotters.get(session) if found.enters_orders else None
    return await desk.session_row(found) | {
        "dialect": found.dialect if found.speaks_fix else None,
        "subscriptions": application and application.inquiries.count(),
        "heartbeat_seconds": application and application.session.heartbeat_seconds,
        "cancel_on_disconnect": found.cancel_on_disconnect or found.protocol == "ouch",
        "value_cap": blotter and blotter.trader.value_cap,
        "fills_only": found.fills_only,
        "faults": found.faults,
    }


@_control
async def add_session(desk: Desk, session: Session) -> Any:
    """Add a session, which outlasts a restart. The options are the config's keys."""
    await desk.read(lambda: desk.settings.add_session(session))
    return await desk.session_row(session)


@_control
async def remove_session(desk: Desk, session: SessionId) -> Any:
    """Log a session out and remove it, across restarts. It must have no open orders."""
    await desk.read(lambda: desk.settings.remove_session(session))
    return {"id": session, "state": "removed"}


@_control
async def reload(desk: Desk) -> Any:
    """Apply the config file as it now stands, or refuse it whole. SIGHUP does the same."""
    return await desk.settings.reload()


@_control
async def disconnect(desk: Desk, session: SessionId) -> Any:
    """Log a session out. It may log on again."""
    found = desk.session(session)
    await desk.read(lambda: desk.gateways.disconnect(found, "Disconnected by the operator"))
    return await desk.session_row(found)


@_control
async def disable(desk: Desk, session: SessionId) -> Any:
    """Log a session out, and refuse it until `enable`, across restarts."""
    found = desk.session(session)
    await desk.read(lambda: desk.gateways.access.set_disabled(session, True))
    await desk.read(lambda: desk.gateways.disconnect(found, "Disabled by the operator"))
    return await desk.session_row(found)


@_control
async def enable(desk: Desk, session: SessionId) -> Any:
    """Let a disabled session log on again."""
    found = desk.session(session)
    await desk.read(lambda: desk.gateways.access.set_disabled(session, False))
    return await desk.session_row(found)


@_control
async def set_sequence(
    desk: Desk,
    session: SessionId,
    *,
    next_in: Annotated[_Number | None, doc("The next number that the venue expects.")] = None,
    next_out: Annotated[_Number | None, doc("The next number that it sends.")] = None,
) -> Any:
    """Set a disconnected FIX session's sequence numbers. No undelivered report is lost."""
    found = desk.session(session)
    if not found.speaks_fix or (next_in is None and next_out is None):
        raise UsageError("give a FIX session, and --next-in or --next-out")
    application = desk.gateways.fix.applications[session]
    fix = application.session

    def set_numbers() -> None:
        if fix.peer is not None:
            raise UsageError(f"{session} is connected; disconnect it first")
        if next_out is not None:  # its client may never ask for what lies below that
            application.out.unwritten.set_all_aside()
        fix.set_numbers(next_in, next_out)

    await desk.read(set_numbers)
    return await desk.session_row(found)
