"""A logon that is turned down, in any protocol."""


class Refused(Exception):
    """The log gets both the reason and the cure, which says what to change."""

    def __init__(self, reason: str, cure: str = "") -> None:
        super().__init__(f"{reason}; {cure}" if cure else reason)
        self.reason = reason


class InUse(Refused):
    """It may yet pass: a client that reconnects can outrun the end of its old connection."""

    def __init__(self, address: str) -> None:
        super().__init__(
            f"the session is already logged on from {address}",
            "stop that client, or end its connection with `jpvenue ctl disconnect`",
        )
