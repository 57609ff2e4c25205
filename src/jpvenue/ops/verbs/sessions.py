"""Verbs for sessions: the operator's controls, and a tester's faults."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Meta

from jpvenue.config.schema import Session
from jpvenue.core import reference
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb

_control = verb("Sessions")
_Session = Annotated[reference.Name, doc("The session's id.")]
_Number = Annotated[int, Meta(ge=1, le=999_999_999)]
_LONGEST_DELAY = 60


@verb("Sessions", changes=False)
async def sessions(desk: Desk) -> Any:
    """List the sessions, with their state and sequence numbers."""
    return await desk.read(lambda: [desk.gateways.describe(s) for s in desk.config.sessions])


@_control
async def add_session(desk: Desk, session: Session) -> Any:
    """Add a session, which outlasts a restart. The options are the config's keys."""
    await desk.read(lambda: desk.settings.add_session(session))
    return await _row(desk, session)


@_control
async def remove_session(desk: Desk, session: _Session) -> Any:
    """Log a session out and remove it, across restarts. It must have no open orders."""
    await desk.read(lambda: desk.settings.remove_session(session))
    return {"id": session, "state": "removed"}


@_control
async def reload(desk: Desk) -> Any:
    """Apply the config file as it now stands, or refuse it whole. SIGHUP does the same."""
    return await desk.settings.reload()


@_control
async def disconnect(desk: Desk, session: _Session) -> Any:
    """Log a session out. It may log on again."""
    found = _find(desk, session)
    await desk.read(lambda: desk.gateways.disconnect(found, "Disconnected by the operator"))
    return await _row(desk, found)


@_control
async def disable(desk: Desk, session: _Session) -> Any:
    """Log a session out, and refuse it until `enable`, across restarts."""
    found = _find(desk, session)
    await desk.read(lambda: desk.gateways.access.set_disabled(session, True))
    await desk.read(lambda: desk.gateways.disconnect(found, "Disabled by the operator"))
    return await _row(desk, found)


@_control
async def enable(desk: Desk, session: _Session) -> Any:
    """Let a disabled session log on again."""
    found = _find(desk, session)
    await desk.read(lambda: desk.gateways.access.set_disabled(session, False))
    return await _row(desk, found)


@_control
async def set_sequence(
    desk: Desk,
    session: _Session,
    *,
    next_in: Annotated[_Number | None, doc("The next number that the venue expects.")] = None,
    next_out: Annotated[_Number | None, doc("The next number that it sends.")] = None,
) -> Any:
    """Set a disconnected FIX session's sequence numbers. No undelivered report is lost."""
    found = _find(desk, session)
    if not found.speaks_fix or (next_in is None and next_out is None):
        raise UsageError("give a FIX session, and --next-in or --next-out")
    fix = desk.gateways.fix.applications[session].session

    def set_numbers() -> None:
        if fix.peer is not None:
            raise UsageError(f"{session} is connected; disconnect it first")
        fix.set_numbers(next_in, next_out)

    await desk.read(set_numbers)
    return await _row(desk, found)


@_control
async def fault(
    desk: Desk,
    session: _Session,
    kind: Annotated[Literal["reject_next", "delay", "skip_sequence", "drop"], doc("The fault.")],
    *,
    seconds: Annotated[Decimal, doc("For `delay`, on this connection; 0 ends it.")] = Decimal(1),
) -> Any:
    """Make the venue misbehave toward a session that has `faults: true`."""
    found, gateways = _find(desk, session), desk.gateways
    if not found.faults:
        raise UsageError(f"{session} has not opted in; give it `faults: true` in the config")
    if not 0 <= seconds <= _LONGEST_DELAY:
        raise UsageError(f"a delay is from 0 to {_LONGEST_DELAY} seconds")

    def inject() -> None:
        _find(desk, session)  # it may have been removed meanwhile
        connections = gateways.connections_of(found)
        if kind == "reject_next" and found.enters_orders:
            gateways.throttle_of(found).reject_next_order()
        elif kind == "skip_sequence" and found.speaks_fix:
            gateways.fix.applications[session].session.skip_number()
        elif kind not in ("delay", "drop"):
            raise UsageError(f"{kind} does not apply to a {found.protocol} session")
        elif not connections:
            raise UsageError(f"{session} is not connected")
        for connection in connections:
            if kind == "drop":
                connection.abort("a fault dropped the line")
            elif kind == "delay":
                connection.delay = float(seconds)

    await desk.read(inject)
    return await _row(desk, found)


def _find(desk: Desk, name: str) -> Session:
    known = {session.id: session for session in desk.config.sessions}
    check_known("session", name, known)
    return known[name]


async def _row(desk: Desk, session: Session) -> Any:
    return await desk.read(lambda: desk.gateways.describe(session))
