# The session layer, for any FIX session.
steps:
  - check: {id: test_request, title: Answers a TestRequest}
  - fault: {session: $session, kind: test-request}
  - judge: test_request

  - check: {id: heartbeat, title: Sends heartbeats}
  - judge: heartbeat
