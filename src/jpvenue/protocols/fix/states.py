"""The states of a FIX session, and every way from one to another."""

from enum import StrEnum, auto


class State(StrEnum):  # a plain Enum is hashed in Python, which each message would pay for
    DISCONNECTED = auto()  # also while a connection's Logon is pending: that holds nothing
    LOGGED_ON = auto()
    TEST_REQUEST_SENT = auto()
    RESEND_REQUESTED = auto()
    RESEND_REQUESTED_TWICE = auto()
    LOGOUT_SENT = auto()


class Trigger(StrEnum):
    LOGON = auto()  # one was accepted; on a live connection, one that resets the numbers
    MESSAGE = auto()  # any that is not garbled
    GAP_FOUND = auto()
    GAP_NARROWED = auto()
    GAP_FILLED = auto()
    LOGOUT = auto()  # the venue sent one, and waits for the answer
    DEADLINE = auto()
    DISCONNECT = auto()


_FROM_ANY_LOGGED_ON = {
    Trigger.LOGON: State.LOGGED_ON,
    Trigger.GAP_FOUND: State.RESEND_REQUESTED,
    Trigger.LOGOUT: State.LOGOUT_SENT,
    Trigger.DISCONNECT: State.DISCONNECTED,
}

# A transition starts the deadline afresh, even one that leads back to the same state.
# A trigger that a state does not list changes nothing.
TRANSITIONS: dict[State, dict[Trigger, State]] = {
    State.DISCONNECTED: {
        Trigger.LOGON: State.LOGGED_ON,
    },
    State.LOGGED_ON: {
        **_FROM_ANY_LOGGED_ON,
        Trigger.MESSAGE: State.LOGGED_ON,
        Trigger.DEADLINE: State.TEST_REQUEST_SENT,
    },
    State.TEST_REQUEST_SENT: {
        **_FROM_ANY_LOGGED_ON,
        Trigger.MESSAGE: State.LOGGED_ON,
        Trigger.DEADLINE: State.DISCONNECTED,
    },
    State.RESEND_REQUESTED: {
        **_FROM_ANY_LOGGED_ON,
        Trigger.GAP_NARROWED: State.RESEND_REQUESTED,
        Trigger.GAP_FILLED: State.LOGGED_ON,
        Trigger.DEADLINE: State.RESEND_REQUESTED_TWICE,
    },
    State.RESEND_REQUESTED_TWICE: {
        **_FROM_ANY_LOGGED_ON,
        Trigger.GAP_NARROWED: State.RESEND_REQUESTED,
        Trigger.GAP_FILLED: State.LOGGED_ON,
        Trigger.DEADLINE: State.DISCONNECTED,
    },
    State.LOGOUT_SENT: {
        Trigger.DISCONNECT: State.DISCONNECTED,
        Trigger.DEADLINE: State.DISCONNECTED,
    },
}

_TRANSMISSION_ALLOWANCE = 1.2  # FIX: a heartbeat may be a fifth of the interval late
_LOGOUT_SECONDS = 2


def deadlines(heartbeat_seconds: int, resend_seconds: int) -> dict[State, float]:
    """How long each state may last. A client that wants no heartbeats is left to TCP keep-alive."""
    silence = heartbeat_seconds * _TRANSMISSION_ALLOWANCE or float("inf")
    return {
        State.LOGGED_ON: silence,
        State.TEST_REQUEST_SENT: silence,
        State.RESEND_REQUESTED: resend_seconds,
        State.RESEND_REQUESTED_TWICE: resend_seconds,
        State.LOGOUT_SENT: _LOGOUT_SECONDS,
    }
