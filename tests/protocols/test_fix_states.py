import math

import pytest

from jpvenue.protocols.fix.states import TRANSITIONS, State, Trigger, deadlines


@pytest.mark.parametrize("state", list(State))
def test_a_client_that_does_nothing_is_disconnected_from_any_state(state):
    allowed, seconds = deadlines(heartbeat_seconds=30, resend_seconds=15), 0
    for _ in State:
        if state is not State.DISCONNECTED:
            seconds += allowed[state]
            state = TRANSITIONS[state][Trigger.DEADLINE]
    assert state is State.DISCONNECTED
    assert seconds <= 2.4 * 30


def test_without_heartbeats_only_silence_is_unlimited():
    unlimited = {state for state, seconds in deadlines(0, 15).items() if math.isinf(seconds)}
    assert unlimited == {State.LOGGED_ON, State.TEST_REQUEST_SENT}


def test_only_a_logon_takes_a_session():
    assert list(TRANSITIONS[State.DISCONNECTED]) == [Trigger.LOGON]
