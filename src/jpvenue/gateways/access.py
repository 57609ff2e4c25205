"""Who may log on."""

import hmac

from jpvenue.config.schema import Session

IN_USE = "the session is already logged on"


def refusal(session: Session, password: bytes | None) -> str | None:
    """Why this client may not have the session, if it may not."""
    if session.password is None:
        return None
    if not password:
        return "no password was given"
    return None if hmac.compare_digest(password, session.password.encode()) else "wrong password"
