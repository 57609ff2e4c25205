"""Logs on to a running venue in place of a session's own client."""

import os
from pathlib import Path

from jpvenue.errors import UsageError
from jpvenue.inputs.convert import check_known
from jpvenue.ops import client, endpoints
from jpvenue.testing import FixClient


def borrow_session(data: Path, session: str, password: str | None = None) -> FixClient:
    """It goes on from the venue's numbers. A reset would hand it reports owed to that client."""
    venue = endpoints.find(data)
    rows = client.call(data, "sessions", {})
    known = {row["id"]: row for row in rows}
    check_known("session", session, known)
    if (protocol := known[session]["protocol"]) not in ("fix", "drop_copy"):
        raise UsageError(f"{session} is an {protocol} session, and this command speaks only FIX")
    borrowed = FixClient(session, venue.comp_id, password or os.environ.get("JPVENUE_PASSWORD"))
    borrowed.next_out, borrowed.next_in = known[session]["next_in"], known[session]["next_out"]
    try:
        borrowed.logon(venue.host, venue.port("fix"), tls=venue.tls("fix"))
    except ConnectionError:
        borrowed.close()
        notes = client.call(data, "logs", {"session": session, "type": "session", "last": 1})
        why = notes[0]["raw"].partition(": ")[2] if notes else "the venue closed the connection"
        if why.startswith(("wrong password", "no password")):  # here the cure is another
            why = f"{why.partition('; ')[0]}; set JPVENUE_PASSWORD"
        raise UsageError(f"could not log on as {session}: {why}") from None
    return borrowed
