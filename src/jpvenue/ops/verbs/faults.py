"""The verb that makes the venue misbehave."""

from decimal import Decimal
from typing import TYPE_CHECKING, Annotated, Any, Literal

from jpvenue.config.schema import OVER_FIX, Session
from jpvenue.core.problems import Code, Problem
from jpvenue.errors import UsageError
from jpvenue.inputs.convert import suggestion
from jpvenue.inputs.nodes import shown
from jpvenue.inputs.scalars import keyword
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.parameters import SessionId
from jpvenue.protocols.fix import codes

if TYPE_CHECKING:
    from jpvenue.gateways.group import Gateways

Kind = Literal[
    "reject_next",
    "reject_cancel",
    "fill_first",
    "pending",
    "duplicate",
    "skip_sequence",
    "garble",
    "test_request",
    "ask_resend",
    "delay",
    "silence",
    "drop",
    "clear",
]
_ANY_SESSION = (*OVER_FIX, "ouch", "itch")
# The protocols that have each fault, and whether the client must be logged on.
_OFFERED: dict[Kind, tuple[tuple[str, ...], bool]] = {
    "reject_next": (("fix", "ouch"), False),
    "reject_cancel": (("fix",), False),
    "fill_first": (("fix",), False),
    "pending": (("fix",), False),
    "duplicate": (("fix", "drop_copy"), False),
    "skip_sequence": (OVER_FIX, False),
    "garble": (OVER_FIX, True),
    "test_request": (OVER_FIX, True),
    "ask_resend": (OVER_FIX, True),
    "delay": (_ANY_SESSION, True),
    "silence": (_ANY_SESSION, True),
    "drop": (_ANY_SESSION, True),
    "clear": (_ANY_SESSION, False),
}
_REASONS = {"reject_next": codes.ORDER_REJECT_REASON, "reject_cancel": codes.CHANGE_REJECT_REASON}
_MOST_SECONDS = {"delay": 60, "silence": 600}


@verb("Testing")
async def fault(
    desk: Desk,
    session: SessionId,
    kind: Annotated[Kind, doc("The fault.")],
    *,
    seconds: Annotated[Decimal, doc("For `delay` and `silence`; 0 ends it.")] = Decimal(1),
    reason: Annotated[
        str | None, doc("For a rejection: a code such as PRICE_LIMIT, or a value of 103 or 102.")
    ] = None,
) -> Any:
    """Make the venue misbehave toward a session that has `faults: true`."""
    if not 0 <= seconds <= (most := _MOST_SECONDS.get(kind, 60)):
        raise UsageError(f"--seconds is from 0 to {most}")
    problem = Problem(_code(kind, reason), "the tester asked for this request to be rejected")

    def inject() -> None:
        found, (protocols, needs_client) = opted_in(desk.session(session)), _OFFERED[kind]
        if found.protocol not in protocols:
            raise UsageError(f"{kind} does not apply to a session that speaks {found.protocol}")
        if needs_client and not desk.gateways.connections_of(found):
            raise UsageError(f"{session} is not connected")
        _inject(desk.gateways, found, kind, float(seconds), problem)

    await desk.read(inject)
    row = await desk.session_row(desk.session(session))
    return row | {"fault": kind.replace("_", "-")}


def opted_in(session: Session) -> Session:
    if not session.faults:
        raise UsageError(f"{session.id} has not opted in; give it `faults: true` in the config")
    return session


def _code(kind: Kind, reason: str | None) -> Code:
    if reason is None:
        return "INJECTED"
    if kind not in _REASONS:
        raise UsageError("--reason is for reject-next and reject-cancel")
    values, word = _REASONS[kind], keyword(reason).upper()
    if word == values["INJECTED"]:
        return "INJECTED"
    for code, value in values.items():
        if word in (code, value):
            return code
    raise UsageError(f"there is no reason {shown(reason)}; {suggestion(word, values)}")


def _inject(
    gateways: "Gateways", session: Session, kind: Kind, seconds: float, problem: Problem
) -> None:
    connections, fix = gateways.connections_of(session), gateways.fix.applications
    match kind:
        case "reject_next":
            gateways.throttle_of(session).injected = problem
        case "reject_cancel" | "fill_first" | "pending" | "duplicate":
            fix[session.id].faults.armed[kind] = problem
        case "skip_sequence":
            fix[session.id].session.skip_number()
        case "garble":
            fix[session.id].out.garble_next()
        case "test_request":
            fix[session.id].faults.send_test_request()
        case "ask_resend":
            fix[session.id].faults.ask_for_resend()
        case "delay":
            for connection in connections:
                connection.delay = seconds
        case "silence":
            for connection in connections:
                connection.fall_silent(seconds)
        case "drop":
            for connection in connections:
                connection.abort("a fault dropped the line")
        case "clear":
            gateways.clear_faults(session)
