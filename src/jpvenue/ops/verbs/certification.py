"""Verbs behind the console's page that guides a person through a plan."""

from typing import Annotated, Any

from jpvenue.core import reference
from jpvenue.core.policy import Amount
from jpvenue.errors import UsageError
from jpvenue.ops.desk import Desk
from jpvenue.ops.verb import doc, verb
from jpvenue.ops.verbs.faults import opted_in
from jpvenue.ops.verbs.parameters import SessionId

_TOPIC = "Guided certification"


@verb(_TOPIC, changes=False)
async def certification(
    desk: Desk, *, report: Annotated[bool, doc("With the HTML report, once there is one.")] = False
) -> Any:
    """Show the checks so far, and what the person is being asked."""
    return {key: value for key, value in desk.certifying.shown.items() if report or key != "report"}


@verb(_TOPIC)
async def start_certification(
    desk: Desk,
    session: SessionId,
    *,
    symbol: Annotated[reference.Symbol | None, doc("The instrument that the plan trades.")] = None,
) -> Any:
    """Begin the session's packaged plan. It resets the venue."""
    desk.certifying.start(opted_in(desk.session(session)).id, symbol)
    return await certification(desk)


@verb(_TOPIC)
async def answer_certification(
    desk: Desk,
    prompt: Annotated[reference.Count, doc("The number of what is being asked.")],
    *,
    filled: Annotated[Amount | None, doc("What the order system shows as filled.")] = None,
    open: Annotated[Amount | None, doc("What it shows as open.")] = None,
    skip: Annotated[bool, doc("Skip this check.")] = False,
) -> Any:
    """Answer the question, or skip the check."""
    if not skip and (filled is None or open is None):
        raise UsageError("give --filled and --open, or else --skip")
    desk.certifying.answer({"prompt": prompt, "filled": filled, "open": open, "skip": skip})
    return {"prompt": prompt, "answered": True}


@verb(_TOPIC)
async def stop_certification(desk: Desk) -> Any:
    """End it where it stands. The report has what was seen."""
    desk.certifying.stop()
    return {"stopping": True}
