"""Failures that reach a person as one message, with no traceback."""


class VenueError(Exception):
    """The venue cannot go on, or its stored data is damaged."""

    status = 1


class UsageError(VenueError):
    """The user's mistake. The message says where it is and what to do."""

    status = 2


class SteppedDown(VenueError):
    """A replicated venue may no longer act as the primary."""


class TimedOut(VenueError, TimeoutError):
    """What was waited for did not happen."""
