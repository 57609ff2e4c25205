"""Logs on to a running venue in place of a session's own client."""

import os
import shlex
from pathlib import Path

from jpvenue.errors import UsageError
from jpvenue.inputs.mistakes import Warn, unheard
from jpvenue.ops import client, endpoints
from jpvenue.testing import FixClient, OuchClient


def fix_sessions(data: Path) -> list[str]:
    return [row["id"] for row in client.call(data, "sessions", {}) if row["fix_version"]]


def borrow_session(
    data: Path, session: str, password: str | None = None, warn: Warn = unheard
) -> FixClient:
    """It goes on from the venue's numbers. A reset would hand it reports owed to that client."""
    venue, row = endpoints.find(data), client.call(data, "session", {"session": session})
    if row["fix_version"] is None:
        protocol = row["protocol"]
        raise UsageError(f"{session} is an {protocol} session, and this command speaks only FIX")
    if row["state"] == "disconnected":
        warn(_lockout(data, session, row["next_in"]))
    password = password or os.environ.get("JPVENUE_PASSWORD")
    borrowed = FixClient(session, venue.comp_id, password, fix_version=row["fix_version"])
    borrowed.next_out, borrowed.next_in = row["next_in"], row["next_out"]
    try:
        borrowed.logon(venue.host, venue.port("fix"), tls=venue.tls("fix"))
    except ConnectionError:
        borrowed.close()
        raise _refusal(data, session) from None
    return borrowed


def borrow_account(data: Path, session: str, password: str | None = None) -> OuchClient:
    venue, row = endpoints.find(data), client.call(data, "session", {"session": session})
    borrowed = OuchClient(session, password or os.environ.get("JPVENUE_PASSWORD", ""))
    borrowed.last_token = max(row["next_in"] - 1, 0)
    try:
        borrowed.login(venue.host, venue.port("ouch"), 0, tls=venue.tls("ouch"))
    except ConnectionError:
        borrowed.close()
        raise _refusal(data, session) from None
    return borrowed


def _lockout(data: Path, session: str, next_in: int) -> str:
    command = (
        f"jpvenue ctl --data {shlex.quote(str(data))} set-sequence {session} --next-in {next_in}"
    )
    return (
        f"this uses up sequence numbers of {session}, so its own client's next Logon will be "
        f"refused as too low. Have that client log on with 141=Y, or run `{command}` afterwards "
        "(with the first number shown, if you send several)."
    )


def _refusal(data: Path, session: str) -> UsageError:
    notes = client.call(data, "logs", {"session": session, "type": "session", "last": 1})
    why = notes[0]["raw"].partition(": ")[2] if notes else "the venue closed the connection"
    if why.startswith(("wrong password", "no password")):  # here the cure is another
        why = f"{why.partition('; ')[0]}; set JPVENUE_PASSWORD"
    return UsageError(f"could not log on as {session}: {why}")
