"""Who may log on."""

import hmac

from jpvenue.config.schema import Session

IN_USE = "the session is already logged on"


def refusal(session: Session, password: bytes, *, any_case: bool = False) -> str | None:
    """Why this client may not have the session, if it may not."""
    if session.password is None:
        return None
    if not password:
        return "no password was given"
    right = session.password.encode()
    if any_case:
        password, right = password.upper(), right.upper()
    return None if hmac.compare_digest(password, right) else "wrong password"
